export const SOURCE_CODES = {
  "unknown-format": "error",
  "invalid-source-file": "error",
  "ambiguous-source-file": "error",
  "dnaml-syntax": "error",
  "no-source-tables": "error",
  "nothing-to-draft": "error",
  "conflicting-sources": "warning",
  "unknown-type": "warning",
  "renamed-in-ddl": "warning",
  "unmatched-constraint": "note",
  "ignored-headers": "note",
  "not-drafted": "note",
} as const;
