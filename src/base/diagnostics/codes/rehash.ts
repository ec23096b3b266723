export const REHASH_CODES = {
  "cannot-rehash": "error",
  "hand-written-hashes": "warning",
  "untested-rehash": "warning",
  "not-rehashed": "note",
} as const;
