export const OUTPUT_CODES = {
  "outside-project": "error",
  "write-failed": "error",
  "out-of-date": "error",
  "duplicate-macro": "error",
  "edited-file": "warning",
  "hand-written-file": "warning",
  "orphaned-file": "warning",
} as const;
