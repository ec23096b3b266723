export const AUDIT_CODES = {
  "not-audited": "note",
  "guard-removed": "warning",
} as const;
