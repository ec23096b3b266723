export const AUDIT_CODES = {
  "not-audited": "note",
} as const;
