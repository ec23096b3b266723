import { own } from "../base/value.ts";
import type { Model } from "../vault/model.ts";

/** A macro that gives the SQL of a key's hash from a list of its parts. */
export interface HashMacro {
  call: string;
  /** Whether it names the column itself, by its argument `alias`. */
  takesAlias: boolean;
}

const HASH_MACROS: Record<string, HashMacro> = {
  automate_dv: { call: "automate_dv.hash", takesAlias: true },
  datavault4dbt: { call: "datavault4dbt.hash", takesAlias: true },
  plain_sql: { call: "dbtv_hash", takesAlias: false },
};

/** The macro with which a stage hashes its keys. Behind a custom macro, the package may not be installed. */
export function hashMacroOf(stage: Model): HashMacro | undefined {
  return stage.customMacro ? undefined : own(HASH_MACROS, stage.package);
}
