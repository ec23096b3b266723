import { groupBy } from "../../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import { asList, mappingAt } from "../../../base/value.ts";
import { declared } from "../../../dbt/contents.ts";
import { withEnvVars } from "../../../dbt/env-var.ts";
import type { Project } from "../../../dbt/project.ts";
import type { SourceTable } from "../../../load/sources/table.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Relation } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";

/** A source of the project is also reused for its name alone. Its table may then be another than the workbook means. */
export function sourcesInOtherSchemas(relations: ReadonlyMap<SourceTable, Relation>, project: Project): Diagnostic[] {
  const sources = declared(project, "sources", "sources") ?? [];
  const tables = sources.flatMap(({ name: source, schema = source, tables }) =>
    asList(tables).map((table) => ({ name: `${source}.${mappingAt(table).name}`, schema: String(schema) })),
  );
  const byName = groupBy(tables, ({ name }) => name);
  return [...relations].flatMap(([table, relation]) => {
    const schema = withEnvVars(byName.get(relationName(relation))?.[0]?.schema ?? "", project.env);
    if (!table.schema || !schema || hasJinja(schema) || schema.toLowerCase() === table.schema.toLowerCase()) return [];
    const message = `The workbook has ${table.name} in the schema ${table.schema}, but its stage reads the project's source ${relationName(relation)}, in the schema ${schema}.`;
    const hint =
      "If that is another table, declare the right one as a source, and name it in the stage's source_model.";
    return diagnostic("check-in-workbook", message, table.locate(), hint);
  });
}
