import { join } from "node:path";
import { project, REPOSITORY } from "../../support/cli.ts";

export const STAGES = "models/stage/dbtvault.yml";
export const VAULT = "models/vault/dbtvault.yml";
export const QUERY = "models/query/dbtvault.yml";
export const SETTINGS = "dbt_project.yml";

/** A copy of the vault that has every model type of datavault4dbt. Edits are `[file, from, to]`. */
export function bikes(edits = [], { version = "2.0.0", adapter = "postgres" } = {}) {
  const subject = project({
    "dbt_packages/datavault4dbt/dbt_project.yml": `name: datavault4dbt\nversion: ${version}\n`,
    "profiles.yml": adapter && `bikes: { outputs: { dev: { type: ${adapter} } } }`,
  }).copy(join(REPOSITORY, "test/fixtures/bikes"));
  for (const [file, from, to] of edits) subject.edit(file, from, to);
  return subject;
}

export const withVar = (line) => [SETTINGS, "vars:\n", `vars:\n  ${line}\n`];

export const withModel = (model) => [VAULT, "  models:\n", `  models:\n    - ${JSON.stringify(model)}\n`];

/** A model's file, without its line breaks and indents. */
export async function sqlOf(subject, path) {
  const { diagnostics, code } = await subject.json("sql");
  if (code !== 0) throw new Error(JSON.stringify(diagnostics));
  return subject.read(`models/${path}.sql`).replace(/\n */g, " ");
}
