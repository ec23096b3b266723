import { suggestFrom } from "../../../base/diagnostics/suggest.ts";
import { own } from "../../../base/value.ts";
import { adaptersOf } from "../../../dbt/adapters.ts";
import type { Project } from "../../../dbt/project.ts";
import { placeOfVar } from "../../../dbt/vars.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { varName, varOn } from "../vars.ts";

const EVERYWHERE = ["MD5", "SHA", "SHA1", "SHA2"];
const USUAL = [...EVERYWHERE, "SHA256"];
const T_SQL = [...EVERYWHERE, "SHA2_256", "SHA2_512"];

/** The values of the var `hash`, where they are not the usual ones. */
const ALGORITHMS: Record<string, readonly string[]> = {
  snowflake: [...EVERYWHERE, "MD5_BINARY", "SHA1_HEX", "SHA2_HEX"],
  exasol: [...USUAL, "HASHTYPE_MD5"],
  redshift: [...USUAL, "SHA512"],
  databricks: [...USUAL, "SHA512"],
  synapse: T_SQL,
  fabric: T_SQL,
  sqlserver: T_SQL,
};

const ANYWHERE = [...new Set(Object.values(ALGORITHMS).flat())];

/** A problem, with the var that it is about. */
type Problem = [name: "hash" | "hash_datatype", effect: string, hint: string];

export const unsupportedHash: Rule = {
  code: "unsupported-hash",
  *checkVault({ project }): Iterable<Finding> {
    const adapters = adaptersOf(project);
    for (const adapter of adapters.length > 0 ? adapters : [undefined]) {
      for (const [name, effect, hint] of problemsOn(adapter, project)) {
        const message = `The var ${varName(name)} is ${varOn(project, name, adapter)}, ${effect}.`;
        // Several warehouses may refuse one value for the same reason.
        const cause = message.replace(` on ${adapter}`, "");
        yield { message, hint, location: placeOfVar(project, varName(name)).locate(), cause };
      }
    }
  },
};

function* problemsOn(adapter: string | undefined, project: Project): Iterable<Problem> {
  const hash = varOn(project, "hash", adapter) ?? "MD5";
  const datatype = varOn(project, "hash_datatype", adapter);
  if (hasJinja(hash) || hasJinja(datatype ?? "")) return;
  const allowed = adapter === undefined ? ANYWHERE : (own(ALGORITHMS, adapter) ?? USUAL);
  if (!allowed.includes(hash)) {
    const where = adapter === undefined ? "" : ` on ${adapter}`;
    yield ["hash", `which the package does not know${where}, so every stage will fail`, suggestFrom(hash, allowed)];
  } else if (adapter === "postgres") yield* onPostgres(hash, datatype, project);
  else if (adapter === "snowflake" && hash === "MD5" && !["STRING", "BINARY"].includes(datatype ?? "STRING"))
    yield [
      "hash_datatype",
      "which does not work with MD5 on snowflake, so every stage will fail",
      "Write STRING or BINARY.",
    ];
}

function* onPostgres(hash: string, datatype: string | undefined, project: Project): Iterable<Problem> {
  if (datatype !== undefined && !/^(text|varchar|char)/i.test(datatype))
    yield ["hash_datatype", "which cannot hold a hash on postgres, so every stage will fail", "Write TEXT."];
  if (hash === "MD5") return;
  const name = hash === "SHA" || hash === "SHA1" ? "sha1" : "sha256";
  if (!new RegExp(`function\\s+\\S*${name}\\b`, "i").test(JSON.stringify(project.settings))) {
    const hint = `Use MD5, or create a function ${name}(text) that returns hex digits. If the database has one, set rules: { unsupported-hash: "off" }.`;
    yield ["hash", `but postgres has no function ${name}(text), so every stage will fail`, hint];
  }
  if (datatype === undefined || /\(\s*32\s*\)/.test(datatype))
    yield [
      "hash",
      "but the keys of the ghost records are truncated to 32 characters",
      `Set ${varName("hash_datatype")}: TEXT.`,
    ];
}
