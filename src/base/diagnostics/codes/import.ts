export const IMPORT_CODES = {
  "differs-from-config": "warning",
  "not-imported": "note",
} as const;
