export const RULE_CODES = {
  "package-not-installed": "note",
  "outside-model-paths": "warning",
  "config-not-ignored": "warning",
  "invalid-null-columns": "warning",
  "invalid-ranked-columns": "warning",
  "appending-snapshot": "warning",
} as const;
