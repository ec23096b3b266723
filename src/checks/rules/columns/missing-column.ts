import { whereIs } from "../../../base/diagnostics/diagnostic.ts";
import { catalogCommand } from "../../../dbt/dbt-version.ts";
import { columnId, isSameColumn } from "../../../syntax/sql/names.ts";
import { formulasFor } from "../../../vault/lineage/walk.ts";
import type { Model } from "../../../vault/model.ts";
import { splitReference } from "../../../vault/relationships.ts";
import type { Finding, Rule, RuleContext } from "../../../vault/rule.ts";
import type { Read, Relation } from "../../../vault/table.ts";
import { modelOf, relationName } from "../../../vault/vault.ts";
import { foreignSatellitesIn } from "../modelling/satellite-of-another-parent.ts";
import { isLinkWithHubKey, isReportedElsewhere, unhashedColumns } from "./keys.ts";
import { isOneName } from "./names.ts";

export const missingColumn: Rule = {
  code: "missing-column",
  *checkModel(model, context) {
    yield* inReads(model, context);
    if (model.table.formulas.length > 0) yield* inFormulas(model, context);
    if (model.columnNotes.size > 0) yield* inNotes(model, context);
  },
};

function* inReads(model: Model, context: RuleContext): Iterable<Finding> {
  for (const input of model.table.inputs) {
    if (!context.columns.columnsOf(input).complete) continue;
    if (model.table.kind === "pit" && foreignSatellitesIn(model, context).has(input)) continue;
    for (const { name, path } of input.reads) {
      if (!context.columns.lacks(input, name) || !isOneName(name)) continue;
      if (unhashedColumns(model, context).some((found) => found.input === input && found.name === name)) continue;
      if (hasOwnMistake(modelOf(context.vault, input), name, context)) continue;
      yield causeUpstream(model, input, name, context) ?? missingRead(model, input, { name, path }, context);
    }
  }
}

function missingRead(model: Model, input: Relation, { name, path }: Read, context: RuleContext): Finding {
  const finding = missing(model, input, name, context);
  const location = model.argument(path).find(name).locate();
  // A misspelt default argument is one mistake, however many models inherit it.
  const isInDefaults = model.inherits(String(path[0])) && context.columns.guess(input, name);
  return { ...finding, location, cause: isInDefaults ? whereIs(location) : finding.cause };
}

/** Where the mistake lies in the model that is read: a stage that drops its source's columns, or a misspelt argument. */
function causeUpstream(reader: Model, input: Relation, name: string, context: RuleContext): Finding | undefined {
  const model = modelOf(context.vault, input);
  const [source] = model?.table.inputs ?? [];
  if (!model || !source || context.columns.lacks(source, name)) return undefined;
  const finding = missing(reader, input, name, context);
  const guess = model.table.columns.find((column) => column.name === context.columns.guess(model, name));
  const isInSource = model.table.formulas.some(({ operands }) => operands.some(({ text }) => isSameColumn(text, name)));
  if (model.table.kind === "stage" && !model.table.passThrough && (!guess || isInSource)) {
    const hint = `${model.name} drops the columns of ${relationName(source)}, as a stage does under include_source_columns: false, or with only ranked columns. Keep them, or derive those that are read.`;
    const read = reader.table.inputs.flatMap(({ reads }) => reads).find((found) => found.name === name);
    const argument = reader.argument(read?.path ?? []);
    return { ...finding, hint, location: argument.find(name).locate(), cause: model.name };
  }
  if (!guess || !context.columns.has(source, name) || context.columns.has(source, guess.name) || guess.from)
    return undefined;
  const location = model.argument(guess.path).find(guess.name).locate();
  return {
    ...finding,
    model,
    hint: `${model.name} has ${guess.name} here. Did you mean ${name}?`,
    location,
    cause: whereIs(location),
  };
}

/**
 * Whether a table may lack a column only because of a mistake in one of its own columns, which another rule reports.
 */
function hasOwnMistake(model: Model | undefined, name: string, context: RuleContext): boolean {
  if (!model || model.table.kind === "stage") return false;
  if (isLinkWithHubKey(context.vault, model)) return true;
  const guess = context.columns.guess(model, name);
  const isOffered = model.table.inputs.some((input) => context.columns.has(input, name));
  return model.table.columns.some(
    (column) => (isOffered || column.name === guess) && isReportedElsewhere(model, column.name, context),
  );
}

function* inFormulas(model: Model, context: RuleContext): Iterable<Finding> {
  const { formulas, inputs, isOpaque } = model.table;
  const [input] = inputs;
  if (!input || isOpaque || !context.columns.columnsOf(input).complete) return;
  for (const formula of formulas) {
    if (formula.hash?.excludes) continue;
    for (const { kind, text } of formula.operands) {
      if (kind !== "column" || !context.columns.lacks(input, text)) continue;
      if (formulasFor(model.table, text).some((other) => other !== formula)) continue;
      const earlier = formulas.filter(({ step }) => step < formula.step).map(({ name }) => name);
      const location = model.argument(formula.path).find(text).locate();
      yield { ...missing(model, input, text, context, earlier), location };
    }
  }
}

function* inNotes(model: Model, context: RuleContext): Iterable<Finding> {
  for (const { name, references, kept } of model.columnNotes.values()) {
    const [parent = "", column] = references ? splitReference(context.vault, references) : [];
    if (column !== undefined && context.columns.lacks({ name: parent }, column)) {
      const guess = context.columns.guess({ name: parent }, column);
      yield {
        message: `${name} of ${model.name} references ${column}, which ${parent} does not have, so it gets no relationship.`,
        hint: guess ? `Did you mean ${parent}.${guess}?` : `For its key, write references: ${parent}.`,
        location: model.place.at("columns", name, "references").locate(),
      };
    }
    if (kept !== undefined || !context.columns.lacks(model, name) || hasOwnMistake(model, name, context)) continue;
    const guess = context.columns.guess(model, name);
    yield {
      message: `columns of ${model.name} describes ${name}, which the model does not have.`,
      hint: guess ? `Did you mean ${guess}?` : "Remove the entry.",
      location: model.place.at("columns", name).locateKey(),
    };
  }
}

function missing(model: Model, input: Relation, name: string, context: RuleContext, more?: readonly string[]): Finding {
  const guess = context.columns.guess(input, name, more);
  const source = modelOf(context.vault, input);
  const stale =
    !source || source.table.passThrough
      ? ` If it was added to the raw table, run ${catalogCommand(context.project)}.`
      : "";
  return {
    message: `${model.name} reads ${name} from ${relationName(input)}, which has no such column, so the load will fail.`,
    hint: `${guess ? `Did you mean ${guess}?` : `Correct the name, or add the column to ${relationName(input)}.`}${stale}`,
    cause: `${relationName(input)}.${columnId(name)}`,
  };
}
