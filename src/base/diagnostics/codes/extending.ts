export const EXTENDING_CODES = {
  "rule-not-loaded": "error",
  "rule-failed": "error",
  "python-rule": "warning",
  "folder-not-found": "warning",
  "unused-template": "warning",
} as const;
