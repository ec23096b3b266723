export const PACK_CODES = {
  "template-not-found": "error",
  "template-syntax": "error",
  "template-failed": "error",
  "unknown-variable": "error",
  "unknown-condition": "error",
  "unknown-scope": "error",
  "invalid-file-name": "error",
  "duplicate-file": "error",
  "unusable-pack": "error",
} as const;
