import { columnId } from "../../../syntax/sql/names.ts";
import { loadsInPlace } from "../../../vault/history.ts";
import { formulasFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import type { Finding, Rule } from "../../../vault/rule.ts";
import type { Read } from "../../../vault/table.ts";
import { packageConfig } from "../config-keys.ts";

/** The pairs on which an eff_sat that closes relationships fails, from its second load on. */
const WHEN_END_DATING = ["src_start_date src_eff", "src_eff src_ldts", "src_pk src_dfk"];

export const repeatedColumn: Rule = {
  code: "repeated-column",
  *checkModel(model) {
    if (model.table.kind === "stage") yield* definedTwice(model);
    const reads = model.table.keepsHistory ? (model.table.inputs[0]?.reads ?? []) : [];
    const ids = reads.map(({ name }) => columnId(name));
    if (new Set(ids).size === ids.length) return;
    for (const [index, second] of reads.entries()) {
      const earlier = reads.filter((_, i) => i < index && ids[i] === ids[index]);
      const first = earlier.find(({ path }) => fails(model, `${path[0]} ${second.path[0]}`));
      if (first) yield readTwice(model, first, second);
    }
  },
};

function readTwice(model: Model, first: Read, second: Read): Finding {
  const shown = model.inherits(String(second.path[0])) || first.path[0] === "src_hashdiff" ? first : second;
  const location = model.argument(shown.path).find(shown.name).locate();
  const repeat = `${model.name} has ${second.name} in both ${first.path[0]} and ${second.path[0]}.`;
  if ([first, second].some(({ path }) => path[0] === "src_hashdiff")) {
    const message = `${repeat} That is not a hashdiff of the payload, so the wrong rows will count as changed.`;
    return { message, hint: "Hash the payload in the stage, and name that column.", location };
  }
  const message = `${repeat} AutomateDV's ${model.type} macro then writes SQL that fails.`;
  return { message, hint: `Remove one, or derive a copy of ${second.name} under another name in the stage.`, location };
}

/**
 * Whether a column in both of two arguments does harm. Most macros select a repeated column once, and fail only if it
 * is the record source.
 */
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
