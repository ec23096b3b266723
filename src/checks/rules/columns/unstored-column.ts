import { groupBy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { readCatalog } from "../../../dbt/catalog.ts";
import { readText } from "../../../dbt/read-text.ts";
import { firstRelationIn } from "../../../syntax/jinja/search.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { isOpaque } from "../../../vault/columns.ts";
import { rootOf, stageChain } from "../../../vault/lineage/stages.ts";
import { ancestorsOf, isComputed, originOf, rowInputs } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Input, Relation } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";

/** One table that loads from a source, by way of stages. */
interface Load {
  model: Model;
  input: Input;
  root: Relation;
}

export const unstoredColumn: Rule = {
  code: "unstored-column",
  *checkVault(context) {
    const { project, vault, inventory } = context;
    if (!readCatalog(project).value || !inventory.knowsAllKeys) return;
    const loads = vault.models
      .filter(({ table }) => table.keepsHistory)
      .flatMap((model) => rowInputs(model.table).map((input) => ({ model, input, root: rootOf(vault, input) })));
    const byRoot = groupBy(loads, ({ root }) => relationName(root));
    const uses = [...byRoot.values()].flatMap((ofRoot) => usesOf(ofRoot, context));
    for (const [name, ofSource] of groupBy(uses, ({ source }) => relationName(source))) {
      const [first] = ofSource;
      const columns = first ? context.columns.columnsOf(first.source).columns.map((column) => column.name) : [];
      const left = columns.filter((column) => !ofSource.some(({ isUsed }) => isUsed(column)));
      if (!first || left.length === 0) continue;
      yield {
        model: first.reader,
        message: `No table stores ${listed(left)} of ${name}, so the vault keeps no history of ${left.length > 1 ? "them" : "it"}.`,
        hint: 'Add each to a payload and its hashdiff, or for a draft run dbtv-gen init --from FILE --update. If it is intended, set rules: { unstored-column: "off" }.',
      };
    }
  },
};

/** Which columns of a source one way into the vault takes. */
interface Use {
  source: Relation;
  reader: Model;
  isUsed(column: string): boolean;
}

function usesOf(loads: readonly Load[], context: RuleContext): Use[] {
  const [first] = loads;
  if (!first) return [];
  const { root, input, model } = first;
  const reader = stageChain(context.vault, input).at(-1) ?? model;
  const stored = loads.map((load) => storedBy(load, context));
  const ids = stored.every((found) => found !== undefined) ? new Set(stored.flat()) : undefined;
  const own = { source: root, reader, isUsed: (column: string) => ids?.has(columnId(column)) ?? true };
  return [own, ...sourcesBehind(root, context).map((use) => ({ ...use, reader }))];
}

/** By `columnId`. Undefined where Jinja or custom code may store any. A hashdiff stores nothing. */
function storedBy({ model, input }: Load, { vault, columns }: RuleContext): string[] | undefined {
  if ([model, ...stageChain(vault, input)].some(isOpaque)) return undefined;
  const passed = model.table.passThrough ? columns.columnsOf(model).columns : [];
  const traced = [...input.reads, ...passed].flatMap(({ name }) => {
    const origin = originOf(vault, input, name);
    if (!isComputed(origin)) return { name, origin };
    return origin.formula.hash?.purpose === "hashdiff" ? [] : [{ name, origin }, ...ancestorsOf(vault, origin)];
  });
  const wordsInJinja = traced
    .flatMap(({ origin }) => (isComputed(origin) ? origin.formula.operands : []))
    .flatMap(({ kind, text }) => (kind === "jinja" ? (text.match(/\w+/g) ?? []) : []));
  return [...traced.map(({ name }) => name), ...wordsInJinja].map(columnId);
}

/** A hand-written model that lists its columns never passes on a new one. Its first source is taken to give its rows. */
function sourcesBehind({ name, source }: Relation, { project, inventory }: RuleContext): Omit<Use, "reader">[] {
  const [file] = source === undefined ? inventory.handWritten(name).filter((path) => path.endsWith(".sql")) : [];
  const text = (file && readText(project.root, file).value?.text) || "";
  const behind = firstRelationIn(text);
  if (!behind) return [];
  const lower = text.toLowerCase();
  const words = new Set(lower.match(/[\p{L}\p{N}_$]+/gu));
  const passesAll = /(select|distinct|[,.])\s*\*|\bstar\s*\(/.test(lower);
  const isNamed = (column: string) =>
    words.has(column) || (/[^\p{L}\p{N}_$]/u.test(column) && lower.includes(JSON.stringify(column).slice(1, -1)));
  return [{ source: behind, isUsed: (column) => passesAll || isNamed(column.toLowerCase()) }];
}
