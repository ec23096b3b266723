import { AUDIT_CODES } from "./codes/audits.ts";
import { CONFIG_CODES } from "./codes/config.ts";
import { DIFF_CODES } from "./codes/diff.ts";
import { DOCS_CODES } from "./codes/docs.ts";
import { EXTENDING_CODES } from "./codes/extending.ts";
import { IMPORT_CODES } from "./codes/import.ts";
import { MART_CODES } from "./codes/marts.ts";
import { METADV_CODES } from "./codes/metadv.ts";
import { MIGRATE_CODES } from "./codes/migrate.ts";
import { OUTPUT_CODES } from "./codes/output.ts";
import { PACK_CODES } from "./codes/packs.ts";
import { PLAIN_SQL_CODES } from "./codes/plain-sql.ts";
import { PROJECT_CODES } from "./codes/project.ts";
import { REHASH_CODES } from "./codes/rehash.ts";
import { RULE_CODES } from "./codes/rules.ts";
import { SOURCE_CODES } from "./codes/sources.ts";

/** Every diagnostic code, with its default severity. Scripts rely on the codes: never rename or drop one. */
export const CODES = {
  ...PROJECT_CODES,
  ...CONFIG_CODES,
  ...RULE_CODES,
  ...OUTPUT_CODES,
  ...DOCS_CODES,
  ...AUDIT_CODES,
  ...DIFF_CODES,
  ...MIGRATE_CODES,
  ...REHASH_CODES,
  ...PLAIN_SQL_CODES,
  ...IMPORT_CODES,
  ...PACK_CODES,
  ...MART_CODES,
  ...METADV_CODES,
  ...EXTENDING_CODES,
  ...SOURCE_CODES,
} as const;

export type Code = keyof typeof CODES;
