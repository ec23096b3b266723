export const PLAIN_SQL_CODES = {
  "unsupported-by-plain-sql": "error",
} as const;
