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
      for (const name of step === STEPS.renamed ? [] : operands.flatMap(columnsIn)) {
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
  const { table } = stage;
  if (stage.package !== NAME || table.kind !== "stage") return undefined;
  // The renamed columns come first. Without the source's columns after them, those of ldts and rsrc are the first two.
  const renamed = table.columns.slice(0, table.passThrough?.position ?? 2);
  const column = renamed.find(({ from }) => from?.some((former) => columnId(former) === columnId(name)));
  return column && !isOpaque(stage) && formulasFor(table, name).length === 0 ? column.name : undefined;
}

function gone(model: Model, stage: Model, name: string, now: string): Finding {
  return {
    message: `${model.name} uses ${name}, which ${stage === model ? "it" : stage.name} has already renamed to ${now}, so the load will fail.`,
    hint: `Use ${now}. ${KEEP}`,
  };
}
