import { columnId } from "../../../syntax/sql/names.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { formulasFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import { packageConfig } from "../config-keys.ts";

/** The pairs on which an eff_sat that closes relationships fails, from its second load on. */
const WHEN_END_DATING = ["src_start_date src_eff", "src_eff src_ldts", "src_pk src_dfk"];

export const repeatedColumn: Rule = {
  code: "repeated-column",
  *checkModel(model) {
    yield* definedTwice(model);
    const reads = model.table.keepsHistory ? (model.table.inputs[0]?.reads ?? []) : [];
    const ids = reads.map(({ name }) => columnId(name));
    for (const [index, second] of new Set(ids).size < ids.length ? reads.entries() : []) {
      const first = reads.find(
        ({ path }, i) => i < index && ids[i] === ids[index] && fails(model, `${path[0]} ${second.path[0]}`),
      );
      if (!first) continue;
      const shown = model.inherits(String(second.path[0])) || first.path[0] === "src_hashdiff" ? first : second;
      const [effect, hint] = [first, second].some(({ path }) => path[0] === "src_hashdiff")
        ? [
            "That is not a hashdiff of the payload, so the wrong rows will count as changed",
            "Hash the payload in the stage, and name that column.",
          ]
        : [
            `AutomateDV's ${model.type} macro then writes SQL that fails`,
            `Remove one, or derive a copy of ${second.name} under another name in the stage.`,
          ];
      yield {
        message: `${model.name} has ${second.name} in both ${first.path[0]} and ${second.path[0]}. ${effect}.`,
        hint,
        location: model.argument(shown.path).find(shown.name).locate(),
      };
    }
  },
};

/** Most macros keep a column's first use, and stumble only where the last one, the record source, repeats. */
function fails(model: Model, pair: string): boolean {
  if (pair === "src_pk src_hashdiff" || pair === "src_hashdiff src_ldts") return true;
  if (model.type === "nh_link" || model.type === "t_link" || pair.endsWith("src_source")) return true;
  const endDates = packageConfig(model, "is_auto_end_dating") === true && loadsInPlace(model);
  return model.type === "eff_sat" && WHEN_END_DATING.includes(pair) && endDates;
}

function* definedTwice(model: Model): Iterable<Finding> {
  for (const formula of model.table.formulas) {
    const first = formulasFor(model.table, formula.name).find(({ step }) => step === formula.step);
    if (!first || first === formula) continue;
    yield {
      message: `${model.name} defines ${formula.name} twice in one step, the other time as ${first.name}. Column names are case-insensitive.`,
      hint: "Remove or rename one.",
      location: model.argument(formula.path).locateKey(),
    };
  }
}
