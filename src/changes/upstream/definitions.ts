// What dbt's files say of the tables that no model builds.

import { cached } from "../../base/collections.ts";
import { asList, isMapping, type Mapping, mappingAt } from "../../base/value.ts";
import { declared } from "../../dbt/contents.ts";
import { withEnvVars } from "../../dbt/env-var.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { blocksIn } from "../../syntax/jinja/search.ts";
import { sqlString } from "../../syntax/sql/names.ts";

const PLACE = ["database", "project", "catalog", "schema", "dataset", "identifier", "quoting", "external"];

/** By `source.table`: all that decides which table of the warehouse it is. */
export const sourceDefinitions = cached((project: Project): ReadonlyMap<string, string> => {
  const tables = (declared(project, "sources", "sources") ?? []).flatMap((source) =>
    asList(source.tables)
      .filter(isMapping)
      .map((table) => {
        const place = placeOf({ schema: source.name ?? null, ...source }, { identifier: table.name ?? null, ...table });
        return [withEnvVars(`${source.name}.${table.name}`, project.env), place] as const;
      }),
  );
  return new Map(tables);
});

function placeOf(...levels: Mapping[]): string {
  const settings = levels.flatMap((level) => [
    ...PLACE.map((key) => level[key]),
    mappingAt(level.meta).external_location,
    mappingAt(mappingAt(level.config).meta).external_location,
  ]);
  return settings.map((value) => (typeof value === "object" ? JSON.stringify(value) : (value ?? ""))).join(" ");
}

/** Each dbt snapshot's block, or its YAML with the relation as a tag. */
export const snapshotDefinitions = cached((project: Project): ReadonlyMap<string, string> => {
  const files = project.files.filter((file) => /\.sql$/i.test(file) && isInside(file, project.paths.snapshots));
  const blocks = files.flatMap((file) => {
    const text = readText(project.root, file).value?.text ?? "";
    return blocksIn("snapshot", text).map(({ name, start, end }) => [name, text.slice(start, end)] as const);
  });
  const entries = (declared(project, "snapshots", "relation") ?? [])
    .filter(({ relation }) => relation !== undefined)
    .map(
      ({ name, relation, config }) =>
        [String(name), `{{ ${relation} }} ${sqlString(JSON.stringify(config ?? {}))}`] as const,
    );
  return new Map([...blocks, ...entries]);
});
