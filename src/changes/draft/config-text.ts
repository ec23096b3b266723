import { isMapping, type Mapping, mappingOf, type Value } from "../../base/value.ts";
import { configDraft, draftOf, ENTRY_INDENT, inBlock } from "../../config/drafts.ts";
import { withoutCalls } from "../../syntax/jinja/write.ts";
import { blockLines, DEFAULT_STYLE, type Draft } from "../../syntax/yaml/edit/draft.ts";
import { yamlComment } from "../../syntax/yaml/quote.ts";
import type { Conventions } from "./conventions.ts";
import type { Omission } from "./design.ts";
import type { DraftedModel } from "./table-models.ts";

/** How a drafted file starts. It tells a draft from the files that were there before. */
export const DRAFTED = "Drafted by dbtv-gen init";

interface ConfigDraft {
  models: readonly DraftedModel[];
  omissions: readonly Omission[];
  conventions: Conventions;
  /** The package to name, where the command line chose it. */
  package?: string;
  /** The path of the schema for editors, from the config's folder. */
  schema: string;
  from: string;
}

export function configText({ models, omissions, conventions, package: chosen, schema, from }: ConfigDraft): string {
  const isUndated = models.some(({ kind, config }) => kind === "stage" && config);
  const head = [
    `yaml-language-server: $schema=${schema}`,
    "",
    `${DRAFTED} from ${from}, and yours to edit. Check each guess before the first load.`,
    ...(isUndated
      ? ["Guess: a row's load date is the time of the run. If the tables bring one, name it in the stages."]
      : []),
    ...(omissions.length > 0 ? ["", "Left out:"] : []),
    ...omissions.map(({ subject, reason }) => `- ${subject}: ${reason}.`),
  ];
  const shared = conventions.technicalArguments.filter(({ isInherited }) => !isInherited);
  const defaults: Mapping = {
    ...(chosen ? { package: chosen } : {}),
    ...(shared.length > 0 ? { arguments: Object.fromEntries(shared.map(({ name, value }) => [name, value])) } : {}),
  };
  const entries = models.map((model, index) => entryDraft(model, conventions, index > 0));
  return fileText(head, configDraft(defaults, { key: "models", children: entries }));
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

function entryDraft(model: DraftedModel, conventions: Conventions, spaced: boolean): Draft {
  const { kind, name, type, description, config = {}, columns = {}, comments } = model;
  const { usePrefix, prefixes, technicalArguments } = conventions;
  const args = Object.entries(model.args)
    .filter(([key]) => !technicalArguments.some((shared) => shared.name === key))
    .map(([key, value]): [string, Value] => [key, unlisted(value)]);
  // Such as an effective date, which the drafted stage does not have.
  const unmet = conventions.defaultColumns(type).filter((key) => !(key in model.args));
  const nulls = unmet.map((key): [string, Value] => [key, null]);
  const notes = unmet.map((key) => `Guess: the default ${key} does not hold here, so it is null.`);
  const filled = (value: Mapping) => Object.keys(value).length > 0;
  const children = [
    { key: "name", value: usePrefix ? name.slice(prefixes[kind].length) : name },
    { key: "model_type", value: type },
    ...(description ? [draftOf("description", withoutCalls(description), ENTRY_INDENT)] : []),
    ...(filled(config) ? [draftOf("config", config, ENTRY_INDENT)] : []),
    ...(filled(columns) ? [inBlock("columns", columns, ENTRY_INDENT)] : []),
    inBlock("dbtvault_arguments", mappingOf(new Map([...args, ...nulls])), ENTRY_INDENT),
  ];
  return { children, spaced, comments: [...comments, ...notes] };
}

/** One name reads better without brackets. */
function unlisted(value: Value): Value {
  const [only, other] = Array.isArray(value) ? value : [];
  return only !== undefined && other === undefined && !isMapping(only) ? only : value;
}
