/** The codes with underscores are metadv's own, at its levels. */
export const METADV_CODES = {
  source_missing_relation_entities: "error",
  entity_no_source: "warning",
  relation_no_sources: "warning",
  entity_no_description: "warning",
  column_no_connection: "warning",
  "unknown-target": "error",
  "attribute-without-key": "error",
  "uneven-key": "error",
  "invalid-connection": "error",
  "duplicate-name": "error",
  "column-clash": "error",
  "hash-differs-from-metadv": "warning",
  "fact-counts-versions": "warning",
  "pack-not-described": "note",
} as const;
