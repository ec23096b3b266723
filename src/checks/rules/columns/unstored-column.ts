import { groupBy, lazy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { readCatalog } from "../../../dbt/catalog.ts";
import { readText } from "../../../dbt/read-text.ts";
import { firstRelationIn } from "../../../syntax/jinja/search.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { isOpaque } from "../../../vault/columns.ts";
import { rootOf, stageChain } from "../../../vault/lineage/stages.ts";
import { ancestorsOf, isComputed, originOf, rowInputs, type Traced } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Formula, Input, Relation } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";

/** One table that loads from a source, by way of stages. */
interface Feed {
  model: Model;
  input: Input;
  root: Relation;
}

export const unstoredColumn: Rule = {
  code: "unstored-column",
  *checkVault(context) {
    const { project, vault, inventory } = context;
    if (!readCatalog(project).value || !inventory.knowsAllKeys) return;
    const feeds = vault.models
      .filter(({ table }) => table.keepsHistory)
      .flatMap((model) => rowInputs(model.table).map((input) => ({ model, input, root: rootOf(vault, input) })));
    const byRoot = groupBy(feeds, ({ root }) => relationName(root));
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

/** Which columns of a source the tables behind one `reader` use. */
interface Use {
  source: Relation;
  reader: Model;
  isUsed(column: string): boolean;
}

function usesOf(feeds: readonly Feed[], context: RuleContext): Use[] {
  const [first] = feeds;
  if (!first) return [];
  const { root, input, model } = first;
  const reader = stageChain(context.vault, input).at(-1) ?? model;
  // Lazy, since the catalog may not have the source's columns.
  const stored = lazy(() => storedBy(feeds, context));
  const own = { source: root, reader, isUsed: (column: string) => stored()?.has(columnId(column)) ?? true };
  return [own, ...sourcesBehind(root, context).map((use) => ({ ...use, reader }))];
}

/** The columns that go into these tables, by `columnId`. Undefined where Jinja or custom code may store any. */
function storedBy(feeds: readonly Feed[], { vault, columns }: RuleContext): Set<string> | undefined {
  const ids = new Set<string>();
  const add = ({ name, origin }: Traced) => {
    ids.add(columnId(name));
    if (isComputed(origin)) for (const word of wordsInJinja(origin.formula)) ids.add(columnId(word));
  };
  for (const { model, input } of feeds) {
    if (isOpaque(model) || stageChain(vault, input).some(isOpaque)) return undefined;
    const passed = model.table.passThrough ? columns.columnsOf(model).columns : [];
    for (const { name } of [...input.reads, ...passed]) {
      const origin = originOf(vault, input, name);
      // A hashdiff does not store the values of its columns.
      if (isComputed(origin) && origin.formula.hash?.purpose === "hashdiff") continue;
      add({ name, origin });
      if (isComputed(origin)) ancestorsOf(vault, origin).forEach(add);
    }
  }
  return ids;
}

function wordsInJinja({ operands }: Formula): string[] {
  return operands.filter(({ kind }) => kind === "jinja").flatMap(({ text }) => text.match(/\w+/g) ?? []);
}

/**
 * If the stages read a hand-written model: which columns that model takes from its first `ref` or `source`. Without a
 * `*`, those are the columns that its text names.
 */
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
