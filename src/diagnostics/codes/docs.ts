export const DOCS_CODES = {
  "invalid-catalog": "error",
} as const;
