import { formulasFor } from "../../../vault/lineage/walk.ts";
import type { Rule } from "../../../vault/rule.ts";
import { relationName } from "../../../vault/vault.ts";

export const unmatchedExclusion: Rule = {
  code: "unmatched-exclusion",
  *checkModel(model, { columns }) {
    const { formulas, passThrough, inputs } = model.table;
    const [input] = inputs;
    if (!input || !columns.columnsOf(input).complete) return;
    const fromHashes = formulas
      .filter(({ hash }) => hash?.excludes)
      .flatMap(({ name: from, operands, path }) =>
        operands.filter(({ kind }) => kind !== "jinja").map(({ text: name }) => ({ name, from, path })),
      );
    const fromPayload =
      passThrough?.except.map((name) => ({ name, from: "the payload", path: passThrough.path })) ?? [];
    for (const { name, from, path } of [...fromHashes, ...fromPayload]) {
      // A column that the stage computes is left out of such a hash anyway.
      if (!columns.lacks(input, name) || formulasFor(model.table, name).length > 0) continue;
      const guess = columns.guess(input, name);
      yield {
        message: `${from} of ${model.name} excludes ${name}, which is not a column of ${relationName(input)}. The intended column is not excluded.`,
        hint: guess ? `Did you mean ${guess}?` : "Name a column of the source, or remove this one.",
        location: model.argument(path).find(name).locate(),
      };
    }
  },
};
