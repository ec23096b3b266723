import { posix } from "node:path";
import { cached } from "../../base/collections.ts";
import { mappingAt, own, type Value } from "../../base/value.ts";
import { contentsOf, declared } from "../../dbt/contents.ts";
import { isInside, type Project } from "../../dbt/project.ts";
import { columnId } from "../../syntax/sql/names.ts";

/** The `column_types` of each seed, by `columnId`. A type decides how a value is spelt: `007` as a number is `7`. */
export const seedTypes = cached((project: Project): ReadonlyMap<string, ReadonlyMap<string, string>> => {
  const seeds = contentsOf(project).seedFiles();
  const entries = seeds.length > 0 ? (declared(project, "seeds", "column_types") ?? []) : [];
  const configs = new Map(entries.map(({ name, config }) => [name, config]));
  return new Map(
    seeds.map(({ name, file }) => {
      // In dbt_project.yml, a mapping without the plus is a folder.
      const inherited = blocksFor(project, file).map((block) => mappingAt(block)["+column_types"]);
      return [name, new Map([...inherited, mappingAt(configs.get(name)).column_types].flatMap(typesIn))];
    }),
  );
});

/** The blocks under `seeds:` that apply to a file, the outermost first. */
function blocksFor({ settings, paths, name }: Project, file: string): (Value | undefined)[] {
  const folder = paths.seeds.find((path) => isInside(file, [path])) ?? ".";
  const blocks: (Value | undefined)[] = [settings.seeds];
  const below = posix.relative(folder, file).replace(/\.\w+$/, "");
  for (const step of [name, ...below.split("/")]) blocks.push(own(mappingAt(blocks.at(-1)), step));
  return blocks;
}

function typesIn(types: Value | undefined): [string, string][] {
  return Object.entries(mappingAt(types)).map(([column, type]) => [columnId(column), String(type).toLowerCase()]);
}
