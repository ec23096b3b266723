export const IMPORT_CODES = {
  "differs-from-config": "warning",
  "left-in-workbook": "warning",
  "check-in-workbook": "warning",
  "not-imported": "note",
  "not-read": "note",
  "lost-value": "warning",
  "invalid-settings": "warning",
} as const;
