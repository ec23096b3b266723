export const PROJECT_CODES = {
  "bad-command-line": "error",
  "internal-error": "error",
  "no-project": "error",
  "bad-project-file": "error",
  "unreadable-file": "error",
  "unknown-encoding": "error",
  "file-too-large": "error",
  "nothing-selected": "error",
  "cannot-listen": "error",
  "no-config": "note",
} as const;
