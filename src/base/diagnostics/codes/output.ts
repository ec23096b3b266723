export const OUTPUT_CODES = {
  "outside-project": "error",
  "write-failed": "error",
  "out-of-date": "error",
  "edited-file": "warning",
  "hand-written-file": "warning",
  "orphaned-file": "warning",
} as const;
