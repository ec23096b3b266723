import { groupBy, lazy } from "../../../base/collections.ts";
import { listed } from "../../../base/words.ts";
import { readCatalog } from "../../../dbt/catalog.ts";
import { sourceReader } from "../../../load/source-reader.ts";
import { stageChain } from "../../../vault/lineage/stages.ts";
import { type Load, loadsByRoot, storedFrom } from "../../../vault/lineage/stored.ts";
import type { Model } from "../../../vault/model.ts";
import type { Rule, RuleContext } from "../../../vault/rule.ts";
import type { Relation } from "../../../vault/table.ts";
import { relationName } from "../../../vault/vault.ts";

export const unstoredColumn: Rule = {
  code: "unstored-column",
  *checkVault(context) {
    const { project, vault, inventory } = context;
    if (!readCatalog(project).value || !inventory.knowsAllKeys) return;
    const uses = [...loadsByRoot(vault).values()].flatMap(([load]) => (load ? usesOf(load, context) : []));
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

/** A hand-written model between the source and the stages is checked as a source of its own. */
function usesOf({ root, input, model }: Load, context: RuleContext): Use[] {
  const { vault, columns } = context;
  const reader = stageChain(vault, input).at(-1) ?? model;
  // Lazy, since the catalog may not have the source's columns.
  const stored = lazy(() => storedFrom(root, vault, columns));
  const own = { source: root, reader, isUsed: (column: string) => !stored().isComplete || stored().has(column) };
  const between = sourceReader(root, context);
  return between ? [own, { source: between.source, reader, isUsed: between.takes }] : [own];
}
