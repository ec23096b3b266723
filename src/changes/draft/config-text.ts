import { isMapping, type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { configDraft, draftOf, ENTRY_INDENT, inBlock } from "../../config/drafts.ts";
import type { BlindSpots } from "../../packages/vault-form.ts";
import { withoutCalls } from "../../syntax/jinja/write.ts";
import { blockLines, DEFAULT_STYLE, type Draft } from "../../syntax/yaml/edit/draft.ts";
import { yamlComment, yamlInline } from "../../syntax/yaml/quote.ts";
import type { Conventions } from "./conventions.ts";
import type { Omission } from "./references.ts";
import type { DraftedModel } from "./table-stage.ts";

/** How a drafted file starts. It tells a draft from the files that were there before. */
export const DRAFTED = "Drafted by dbtv-gen init";

const LINE_WIDTH = 120;

interface ConfigDraft {
  /** The models of each table. */
  tables: readonly (readonly DraftedModel[])[];
  omissions: readonly Omission[];
  conventions: Conventions;
  isDeltas: boolean;
  blindSpots: BlindSpots;
  /** The package to name, where the command line chose it. */
  package?: string;
  /** The path of the schema for editors, from the config's folder. */
  schema: string;
  from: string;
}

export function configText(draft: ConfigDraft): string {
  const { tables, conventions, package: chosen } = draft;
  const defaults: Mapping = {
    ...(chosen ? { package: chosen } : {}),
    ...(conventions.mayAudit ? { audit: "error" } : {}),
    ...technicalDefaults(conventions),
  };
  const entries = tables.flatMap((models, index) => entryDrafts(models, conventions, index > 0));
  return fileText(headOf(draft), configDraft(defaults, { key: "models", children: entries }));
}

/** The defaults by which a new config names the technical columns, unless the root config does. */
export function technicalDefaults({ technicalArguments }: Conventions): Mapping {
  const own = technicalArguments.filter(({ isInherited }) => !isInherited);
  return own.length > 0 ? { arguments: Object.fromEntries(own.map(({ name, value }) => [name, value])) } : {};
}

function headOf({ omissions, conventions, isDeltas, blindSpots, schema, from }: ConfigDraft): string[] {
  const { keyCase, payloadCase, others } = blindSpots;
  const unseen = [...others, ...(payloadCase ? ["letter case"] : keyCase ? ["the letter case of a link's keys"] : [])];
  return [
    `yaml-language-server: $schema=${schema}`,
    "",
    `${DRAFTED} from ${from}, and yours to edit. Check each guess before the first load.`,
    "When the source changes, run dbtv-gen init --from FILE --update.",
    "",
    `Each ${conventions.prefixes.rebuild}* view gives its source table back as of any load, with these exceptions:`,
    ...unseen.map((difference) => `- a change that the hashes cannot see: ${difference};`),
    isDeltas
      ? "- a delete, which deltas do not show. So a row whose business key changes also stays under the old one."
      : "- a table that arrives wholly empty, which is taken for a missing delivery.",
    "",
    isDeltas
      ? "The sources are deltas, as --deltas said: a load brings new and changed rows, and a missing row means nothing."
      : "Guess: each load is a snapshot of all rows, so a missing row is deleted. If it has only changes, draft with --deltas.",
    "A row's load date is the start of the run, unless its stage says otherwise.",
    ...(omissions.length > 0 ? ["", "Left out of the first draft:"] : []),
    ...omissions.map(({ subject, reason }) => `- ${subject}: ${reason}.`),
  ];
}

export function sourcesText(sources: readonly Draft[], from: string): string {
  const head = [
    `${DRAFTED} from ${from}, and yours to edit.`,
    "Guess: the tables have the same names in the warehouse.",
  ];
  return fileText(head, { key: "sources", children: sources });
}

function fileText(head: readonly string[], body: Draft): string {
  return `${head.flatMap(yamlComment).join("\n")}\nversion: 2\n\n${blockLines(body, 0, DEFAULT_STYLE)}`;
}

/** The entries of one table stand together, with an empty line above the first. */
export function entryDrafts(models: readonly DraftedModel[], conventions: Conventions, spaced: boolean): Draft[] {
  return models.map((model, index) => ({ ...entryDraft(model, conventions), spaced: spaced && index === 0 }));
}

function entryDraft(model: DraftedModel, conventions: Conventions): Draft {
  const { kind, name, type, description, config = {}, columns = {}, options, comments = [] } = model;
  const { usePrefix, prefixes, technicalArguments } = conventions;
  const isShared = (key: string) => technicalArguments.some((shared) => shared.name === key);
  const args = Object.entries(model.args)
    .filter(([key]) => !isShared(key))
    .map(([key, value]): [string, Value] => [key, shortened(value)]);
  // The project's defaults may name a column that the drafted stage lacks, such as an effective date.
  const unmet = conventions.defaultColumns(type).filter((key) => !(key in model.args) && !isShared(key));
  const nulls = unmet.map((key): [string, Value] => [key, null]);
  const notes = unmet.map((key) => `Guess: the default ${key} does not hold here, so it is null.`);
  const ifFilled = (key: string, value: Mapping) =>
    Object.keys(value).length > 0 ? [compact(key, value, ENTRY_INDENT)] : [];
  const given = mappingOf(new Map([...args, ...nulls]));
  const baseName = usePrefix ? name.slice(prefixes[kind].length) : name;
  // A status satellite takes one line: there are many, and they hold no choices.
  if (kind === "status") {
    const value = { name: baseName, model_type: type, dbtvault_arguments: given, ...(options && { options }) };
    return { value, wrapAt: LINE_WIDTH, comments: notes };
  }
  const children = [
    { key: "name", value: baseName },
    { key: "model_type", value: type },
    ...(description ? [draftOf("description", withoutCalls(description), ENTRY_INDENT)] : []),
    ...ifFilled("config", config),
    ...(Object.keys(columns).length > 1 ? [inBlock("columns", columns, ENTRY_INDENT)] : ifFilled("columns", columns)),
    argumentsDraft(given, kind !== "satellite" && !model.config),
  ];
  return { children, comments: [...comments, ...notes] };
}

/** A few arguments may take two lines. Those with a payload get a line each, since people edit them most. */
function argumentsDraft(args: Mapping, mayWrap: boolean): Draft {
  const key = "dbtvault_arguments";
  const isShort = yamlInline(args).length <= 1.4 * LINE_WIDTH;
  return mayWrap && isShort ? { key, value: args, wrapAt: LINE_WIDTH } : compact(key, args, ENTRY_INDENT);
}

/** On one line where that fits. A longer list of names fills its lines, and so does a mapping of names. */
function compact(key: string, value: Value, indent: number): Draft {
  if (typeof value !== "object" || value === null) return { key, value };
  const isPlain = (item: Value) => typeof item !== "object" || item === null;
  const fills = Array.isArray(value)
    ? value.every(isPlain)
    : Object.values(value).every(isPlain) && key !== "dbtvault_arguments";
  if (fills) return { key, value, wrapAt: LINE_WIDTH };
  if (indent + key.length + 2 + yamlInline(value).length <= LINE_WIDTH) return { key, value };
  if (Array.isArray(value)) return { key, children: value.map((item) => ({ value: item })) };
  return { key, children: Object.entries(value).map(([inner, item]) => compact(inner, item, indent + 2)) };
}

/** One name reads better without brackets, and a source that has only a name as that name. */
function shortened(value: Value): Value {
  if (!Array.isArray(value)) return value;
  const items = value.map((item) =>
    isMapping(item) && Object.keys(item).join() === "name" ? (item.name ?? item) : item,
  );
  const [only, other] = items;
  return only !== undefined && other === undefined && !isMapping(only) ? only : items;
}
