// How a config that dbtv-gen writes is laid out.
import { groupBy } from "../base/collections.ts";
import type { Path } from "../base/diagnostics/place.ts";
import { isMapping, type Mapping, type Value } from "../base/value.ts";
import type { Draft } from "../syntax/yaml/edit/draft.ts";
import { yamlInline } from "../syntax/yaml/quote.ts";

/** A comment, with the path of the value that it is about. One about the whole model has an empty path. */
export interface Remark {
  text: string;
  path: Path;
}

const LINE_WIDTH = 110;
/** The column of an entry's keys in a new config. */
export const ENTRY_INDENT = 6;

/** The `dbtvault` key of a new config. */
export function configDraft(defaults: Mapping, models: Draft): Draft {
  const head = Object.keys(defaults).length > 0 ? [defaultsDraft(defaults)] : [];
  return { key: "dbtvault", children: [...head, { ...models, spaced: head.length > 0 }] };
}

function defaultsDraft(defaults: Mapping): Draft {
  const children = Object.entries(defaults).map(([key, value]) =>
    isMapping(value) ? inBlock(key, value, 4) : { key, value },
  );
  return { key: "defaults", children };
}

/** `remarks` have paths that start at the value. */
export function draftOf(key: string | undefined, value: Value, indent: number, remarks: readonly Remark[] = []): Draft {
  const comments = remarks.filter(({ path }) => path.length === 0).map(({ text }) => text);
  const inside = remarks.filter(({ path }) => path.length > 0);
  if (typeof value !== "object" || value === null || (inside.length === 0 && fitsOnLine(key, value, indent)))
    return { key, value, comments, literal: typeof value === "string" && value.includes("\n") };
  return { ...inBlock(key, value, indent, inside), comments };
}

/** Like `draftOf`, but with a line for each item even where they would fit on one. */
export function inBlock(
  key: string | undefined,
  value: Mapping | Value[],
  indent: number,
  remarks: readonly Remark[] = [],
): Draft {
  const byStep = groupBy(remarks, ({ path }) => String(path[0]));
  const children = Object.entries(value).map(([step, item]) => {
    const own = byStep.get(step)?.map(({ text, path }) => ({ text, path: path.slice(1) }));
    return draftOf(Array.isArray(value) ? undefined : step, item, indent + 2, own);
  });
  // A list right inside a list has no key to stand under.
  return children.length === 0 || (key === undefined && Array.isArray(value)) ? { key, value } : { key, children };
}

/** A list of names stays on its line. So does a small mapping, unless it is an argument that lists columns. */
function fitsOnLine(key: string | undefined, value: Mapping | Value[], indent: number): boolean {
  const items = Object.values(value);
  const isFlat = items.every(
    (item) => typeof item !== "object" || item === null || (key === "config" && Array.isArray(item)),
  );
  const listsColumns = isMapping(value) && key?.endsWith("_columns");
  return (
    items.length === 0 ||
    (isFlat && !listsColumns && indent + (key?.length ?? 0) + 2 + yamlInline(value).length <= LINE_WIDTH)
  );
}
