// How a source table gives the key of a hub.

import { cached } from "../../../../base/collections.ts";
import { singular, snakeCase } from "../../../../base/names.ts";
import { roleOf } from "../../../../changes/draft/names.ts";
import { plainWord } from "../../../../changes/draft/spelling.ts";
import { operandText } from "../../../../changes/edits/stages.ts";
import type { Workspace } from "../../../../load/workspace.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import { formerNames, isComputed, namesInInput, originOf, rowInputs } from "../../../../vault/lineage/walk.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Vault } from "../../../../vault/vault.ts";
import { type Feed, formulaIn } from "./feed.ts";
import { columnNameProblem, type Form, Obstacle } from "./form.ts";
import { stemOf } from "./naming.ts";

export interface HubKey {
  hub: Model;
  hashKey: string;
  /** Its business key. */
  columns: string[];
  /** For each of those: its names on the way from the hub's first source, by `columnId`. */
  aliases: string[][];
  /** What its first source hashes, in order: the position of a column, or a constant. */
  recipe: (number | string)[];
  /** The same for a source that has the business key in these columns. */
  partsFor(columns: readonly string[]): string[];
}

/** Undefined for a hub whose key cannot be made from its business key and constants alone. */
export const keysIn = cached((vault: Vault) =>
  cached((hub: Model): HubKey | undefined => {
    const { table } = hub;
    const [[input], [key, otherKey]] = [rowInputs(table), table.columns.filter(({ role }) => role === "key")];
    const columns = table.columns.filter(({ role }) => role === "business-key");
    if (!input || !key || otherKey || columns.length === 0) return undefined;
    const aliases = columns.map((column) =>
      [
        column.name,
        ...namesInInput(column, input).flatMap((name) => formerNames(vault, originOf(vault, input, name), name)),
      ].map(columnId),
    );
    const origin = originOf(vault, input, namesInInput(key, input)[0] ?? key.name);
    const recipe = isComputed(origin)
      ? origin.formula.operands.map((part) =>
          part.kind === "constant" ? operandText(part) : aliases.findIndex((ids) => ids.includes(columnId(part.text))),
        )
      : [...columns.keys()];
    if (recipe.includes(-1)) return undefined;
    const partsFor = (given: readonly string[]) =>
      recipe.map((part) => (typeof part === "string" ? part : (given[part] ?? "")));
    return { hub, hashKey: key.name, columns: columns.map(({ name }) => name), aliases, recipe, partsFor };
  }),
);

export function keyOf(hub: Model, vault: Vault): HubKey {
  const key = keysIn(vault)(hub);
  if (key) return key;
  throw new Obstacle(
    `The key of ${hub.name} is not a hash of just its business key, so only your editor can give another stage the same one.`,
  );
}

export function isLoadedFrom({ table }: Model, { stage }: Feed): boolean {
  return rowInputs(table).some(({ name }) => name === stage?.name);
}

/**
 * The feed's columns that likely hold a hub's key: those that its stage hashes for it, those that refer to the hub's
 * table, or else those of a fitting name. A name such as `id` says nothing, unless `isAboutHub`.
 */
export function likelyColumns(
  key: HubKey,
  feed: Feed,
  workspace: Workspace,
  isAboutHub = false,
): (string | undefined)[] {
  const named = (id: string) =>
    feed.columns.find(({ value }) => columnId(value) === id || snakeCase(value) === id)?.value;
  const { operands = [] } = formulaIn(feed, workspace, key.hashKey) ?? {};
  const stem = stemOf(key.hub);
  const references = feed.raw.table.references.filter(
    ({ target }) => singular(snakeCase(target.name)) === singular(stem),
  );
  return key.aliases.map((ids, index) => {
    const hashed = operands.length === key.recipe.length ? operands[key.recipe.indexOf(index)]?.text : undefined;
    const referring = references.map(
      ({ columns, targetColumns }) => columns[targetColumns.findIndex((name) => ids.includes(columnId(name)))],
    );
    const telling = ids.filter((id) => isAboutHub || !/^(id|key|code|no|number|name)$/.test(id));
    const guesses = [
      ...referring.flatMap((name) => (name ? columnId(name) : [])),
      ...ids.map((id) => `${singular(stem)}_${id}`),
      ...telling,
    ];
    return hashed === undefined ? guesses.map(named).find(Boolean) : (named(columnId(hashed)) ?? hashed);
  });
}

/** The role in which some columns hold a key: `payer` for `payer_id`, and `to` for `to_bank` with `to_no`. */
export function roleIn(columns: readonly string[], targetColumns: string[] = []): string {
  const [first = [], ...others] = columns.map((name) => snakeCase(name).split("_"));
  const firstOwn = first.findIndex((word, index) => others.some((words) => words[index] !== word));
  return firstOwn > 0
    ? plainWord(first.slice(0, firstOwn).join("_"), "role")
    : roleOf({ columns: [...columns], targetColumns });
}

/** Asks for the column that holds each part of a hub's business key. `end` is the field that chose the hub, where there are several. */
export function askColumns(
  form: Form,
  key: HubKey,
  feed: Feed,
  likely: readonly (string | undefined)[],
  end?: string,
): string[] {
  return key.columns.map((column, index) => {
    const question = {
      name: `${end ? `${end} ` : ""}key ${index + 1}`,
      label: end ? `${column} of ${end}` : `Column for ${column}`,
      suggestion: likely[index],
    };
    if (feed.columns.length === 0)
      return form.text({ ...question, suggestion: likely[index] ?? column, check: columnNameProblem });
    const names = new Set([...feed.columns.map(({ value }) => value), ...likely.flatMap((name) => name ?? [])]);
    return form.choice({
      ...question,
      options: [...names].map((value) => ({ value })),
      unanswered: "Choose a column.",
      keepsLaterAnswers: true,
    });
  });
}
