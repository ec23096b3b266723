export const DOCS_CODES = {
  "invalid-catalog": "error",
  "invalid-properties": "error",
  "described-twice": "warning",
  "entry-not-updated": "warning",
  "outdated-entry": "warning",
  "tests-not-read": "warning",
  "no-catalog": "note",
  "stale-catalog": "note",
  "incomplete-catalog": "note",
  "models-not-written": "note",
  "properties-not-utf8": "note",
} as const;
