import type { Rule } from "../../../vault/rule.ts";
import { hashesBehind } from "./hashes.ts";

export const hashdiffNotFlagged: Rule = {
  code: "hashdiff-not-flagged",
  kinds: ["satellite"],
  *checkModel(model, { vault }) {
    for (const { model: stage, formula } of hashesBehind(vault, model, "hashdiff")) {
      if (formula.hash?.purpose !== "key" || formula.operands.some(({ kind }) => kind === "jinja")) continue;
      yield {
        model: stage,
        message: `${model.name} uses ${formula.name} as its hashdiff, but ${stage.name} hashes it as a key, without is_hashdiff. The rules for keys then apply to its nulls and letter case, so a change can go unnoticed.`,
        hint: `Write ${formula.name}: { is_hashdiff: true, columns: […] }. In a loaded satellite that can add one row for each key.`,
        location: stage.argument(formula.path).locateKey(),
        cause: `${stage.name}.${formula.name}`,
      };
    }
  },
};
