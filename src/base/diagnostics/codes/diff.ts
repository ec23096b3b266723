export const DIFF_CODES = {
  "git-failed": "error",
  "no-repository": "error",
  "unknown-ref": "error",
  "ref-does-not-load": "error",
  "file-not-in-git": "warning",
  "no-vault-at-ref": "note",
} as const;
