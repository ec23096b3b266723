import { cached } from "../../../base/collections.ts";
import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { columnId } from "../../../syntax/sql/names.ts";
import { isOpaque } from "../../../vault/columns.ts";
import { columnsIn, formulasFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { modelOf } from "../../../vault/vault.ts";
import { STEPS } from "../describe/stage.ts";
import { varName } from "../vars.ts";
import { NAME } from "../versions.ts";

const KEEP = `To keep both names, set the var ${varName("copy_rsrc_ldts_input_columns")}: true.`;

/** A stage renames the columns that `ldts` and `rsrc` name, so they are proved missing even without a catalog. */
export const renamedColumn: Rule = {
  code: "missing-column",
  *checkModel(model, { vault, columns }) {
    for (const { name: formula, operands, path, step } of model.table.formulas) {
      if (step === STEPS.renamed) continue;
      for (const name of operands.flatMap(columnsIn)) {
        const now = newName(model, name);
        if (now)
          yield {
            ...gone(model, model, name, now),
            location: model.argument(path).find(name).locate(),
            cause: `${model.name}.${formula}`,
          };
      }
    }
    for (const input of model.table.inputs) {
      const stage = modelOf(vault, input);
      for (const { name, path } of input.reads) {
        const now = stage && newName(stage, name);
        if (!now || columns.lacks(input, name)) continue;
        const location = model.argument(path).find(name).locate();
        yield { ...gone(model, stage, name, now), location, cause: whereIs(location) };
      }
    }
  },
};

function newName(stage: Model, name: string): string | undefined {
  return renamesIn(stage).get(columnId(name));
}

/** The new names of the source columns that a stage renames and does not define again, by `columnId`. */
const renamesIn = cached((stage: Model) => {
  const { table } = stage;
  const renames = new Map<string, string>();
  if (stage.package !== NAME || table.kind !== "stage" || isOpaque(stage)) return renames;
  // The renamed columns come first. Without the source's columns after them, those of ldts and rsrc are the first two.
  const renamed = table.columns.slice(0, table.passThrough?.position ?? 2);
  for (const { name, from = [] } of renamed.reverse()) {
    for (const former of from) if (formulasFor(table, former).length === 0) renames.set(columnId(former), name);
  }
  return renames;
});

function gone(model: Model, stage: Model, name: string, now: string): Finding {
  return {
    message: `${model.name} uses ${name}, which ${stage === model ? "it" : stage.name} has already renamed to ${now}, so the load will fail.`,
    hint: `Use ${now}. ${KEEP}`,
  };
}
