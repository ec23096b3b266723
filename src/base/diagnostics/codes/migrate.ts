export const MIGRATE_CODES = {
  "cannot-migrate": "error",
  "duplicate-migration": "error",
  "possible-rename": "warning",
  "column-left-behind": "warning",
  "mart-loses-column": "warning",
  "not-migrated": "warning",
  "missing-migration-hook": "warning",
} as const;
