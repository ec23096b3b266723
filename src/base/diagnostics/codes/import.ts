export const IMPORT_CODES = {
  "differs-from-config": "warning",
  "not-imported": "note",
  "not-read": "note",
  "invalid-settings": "warning",
} as const;
