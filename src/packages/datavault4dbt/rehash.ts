import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { adaptersOf, runsOnlyOn } from "../../dbt/adapters.ts";
import { isDbt2 } from "../../dbt/dbt-version.ts";
import type { Project } from "../../dbt/project.ts";
import type { Datavault4DbtStage } from "../../generated/types.js";
import type { Computed } from "../../vault/lineage/walk.ts";
import type { Hashing, Rehasher } from "../rehashing.ts";
import { entriesOf, hashedColumn } from "./values.ts";
import { HASH_FLAGS, HASH_TEXTS, varName } from "./vars.ts";
import { hasVersion, knownVersion, NAME, NEWEST } from "./versions.ts";

/** The warehouses that take the macros' SQL. */
const ADAPTERS = ["postgres", "redshift", "snowflake"];
const STORING_CALL = /\bdatavault4dbt\s*\.\s*(hash|hash_columns|hub|(nh_)?link|\w*sat(_v0)?|pit)\s*\(/;

/**
 * The package's own rehash macros are not used: they hash the ghost record's text for a null foreign key, and know
 * neither roles nor half of the satellites. Only its hash expression is, so that every var is followed.
 */
export const hashing: Hashing = {
  scheme: NAME,
  macros: { template: "migration/datavault4dbt", view: {} },
  hashVars: ["hash", "hash_datatype", ...Object.keys({ ...HASH_TEXTS, ...HASH_FLAGS })].map(varName),
  ghostVars: ["beginning_of_all_times", "end_of_all_times", "default_unknown_rsrc", "default_error_rsrc"].map(varName),
  hashOptions,
  mayHoldGhosts: () => true,
  retypesValues: true,
};

export const rehasher: Rehasher = { check, adapters: ADAPTERS, storesHashes: (text) => STORING_CALL.test(text) };

function check(project: Project): Diagnostic[] {
  if (!hasVersion(project, NEWEST)) {
    const message = `Rehashing needs ${NAME} ${NEWEST}, and the project has ${knownVersion(project)}.`;
    const hint = `Upgrade in packages.yml, and run dbt deps. ${NEWEST} hashes differently, and the same rehash handles that too.`;
    return [diagnostic("cannot-rehash", message, undefined, hint)];
  }
  const where = listed(adaptersOf(project), "or");
  if (runsOnlyOn(project, (adapter) => !ADAPTERS.includes(adapter))) {
    const hint = "Use dbtv-gen migrate, which runs on more warehouses. Elsewhere, load new tables beside the old ones.";
    return [diagnostic("cannot-rehash", `Rehashing runs on ${listed(ADAPTERS)}, not on ${where}.`, undefined, hint)];
  }
  if (isDbt2(project.dbt)) {
    const message =
      "The rehash is not tested on dbt 2, where a transaction may not last: a failure can leave tables half rehashed.";
    return [
      diagnostic("untested-rehash", message, undefined, "Run the operations with dbt 1, or back up the vault first."),
    ];
  }
  if (!runsOnlyOn(project, (adapter) => adapter !== "postgres")) return [];
  const message = `The rehash is tested on postgres only, not on ${where}.`;
  return [diagnostic("untested-rehash", message, undefined, "Test the steps on a copy of the vault.")];
}

function hashOptions({ model, formula }: Computed): Mapping {
  const { hashed_columns: hashes }: Datavault4DbtStage = model.arguments;
  const [, given = []] = entriesOf(hashes).find(([name]) => name === formula.name) ?? [];
  const { columns, ...options } = hashedColumn(given);
  return options.is_hashdiff ? options : {};
}
