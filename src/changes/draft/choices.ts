// Reads --business-key and --into.

import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { count, listed } from "../../base/words.ts";
import { catalogCommand } from "../../dbt/dbt-version.ts";
import type { Project } from "../../dbt/project.ts";
import { columnOf, qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import { typeText } from "../../load/sources/types.ts";
import type { Model } from "../../vault/model.ts";
import { castFor } from "./column-types.ts";
import type { TableDesign } from "./design.ts";
import { type Hub, type HubSetting, loadableHub } from "./hubs.ts";

/** What the command line says, as it was typed. */
export interface Choices {
  /** Each is `TABLE=COLUMNS`. */
  businessKey?: readonly string[];
  /** Each is `TABLE=HUB`. */
  into?: readonly string[];
  deltas?: boolean;
}

function refusal(message: string, hint: string): Diagnostic {
  return diagnostic("cannot-draft", message, undefined, hint);
}

/** The table and the value of each `TABLE=VALUE`. A table may be named with or without its schema, in any letter case. */
export function byTable(
  flag: string,
  form: string,
  given: readonly string[],
  tables: readonly SourceTable[],
  problems: Diagnostic[],
) {
  const values = new Map<SourceTable, string>();
  for (const text of given) {
    const [, name, value] = /^\s*([^=]*?[^=\s])\s*=\s*(.*\S)\s*$/s.exec(text) ?? [];
    if (name === undefined || value === undefined) {
      problems.push(diagnostic("bad-command-line", `${flag} ${text} is not of the form ${form}.`));
      continue;
    }
    const table = tableNamed(name, `${flag} ${text}`, tables, problems);
    if (table && values.has(table))
      problems.push(refusal(`${flag} is given twice for ${name}.`, "Remove one of the two."));
    else if (table) values.set(table, value);
  }
  return values;
}

export function tableNamed(name: string, typed: string, tables: readonly SourceTable[], problems: Diagnostic[]) {
  const spellings = (table: SourceTable) => [table.name, qualifiedName(table)];
  const exact = tables.filter((table) => spellings(table).includes(name));
  const alike = tables.filter((table) => spellings(table).some((found) => found.toLowerCase() === name.toLowerCase()));
  const [table, ...others] = exact.length > 0 ? exact : alike;
  if (table && others.length === 0) return table;
  const guess = nearMiss(name, tables.flatMap(spellings));
  problems.push(
    table
      ? refusal(
          `In ${typed}, ${name} may mean ${listed([table, ...others].map(qualifiedName), "or")}.`,
          "Give its schema too.",
        )
      : refusal(
          `${typed} names a table that no file describes.`,
          guess ? `Did you mean ${guess}?` : "Correct the name.",
        ),
  );
  return undefined;
}

export function businessKeysOf({ businessKey = [] }: Choices, tables: readonly SourceTable[], problems: Diagnostic[]) {
  const keys = new Map<SourceTable, string[]>();
  for (const [table, text] of byTable("--business-key", "TABLE=COLUMNS", businessKey, tables, problems)) {
    const typed = columnOf(table, text) ? [text] : text.split(",").map((name) => name.trim());
    const unknown = typed.find((name) => !columnOf(table, name));
    if (unknown === undefined) keys.set(table, [...new Set(typed.map((name) => columnOf(table, name)?.name ?? name))]);
    else {
      const names = table.columns.map(({ name }) => name);
      const guess = nearMiss(unknown, names);
      const hint = guess ? `Did you mean ${guess}?` : `It has ${listed(names)}.`;
      problems.push(refusal(`--business-key names "${unknown}", which is no column of ${qualifiedName(table)}.`, hint));
    }
  }
  return keys;
}

export function hubsInto(
  { into = [] }: Choices,
  tables: readonly SourceTable[],
  setting: HubSetting,
  problems: Diagnostic[],
) {
  const { vault } = setting.workspace;
  const known = new Map<Model, Hub | string>();
  const hubs = new Map<SourceTable, Hub>();
  for (const [table, name] of byTable("--into", "TABLE=HUB", into, tables, problems)) {
    const all = vault.models.filter((model) => model.table.kind === "hub");
    const model = all.find((hub) => hub.name === name) ?? all.find((hub) => hub.baseName === name);
    if (!model) {
      const guess = nearMiss(
        name,
        all.map((hub) => hub.name),
      );
      const hint = guess
        ? `Did you mean ${guess}?`
        : "Name a hub of another dbtvault.yml. dbtv-gen import enters a hand-written one.";
      problems.push(refusal(`--into names ${name}, which is no hub of the vault.`, hint));
      continue;
    }
    const hub = known.get(model) ?? loadableHub(model, setting);
    known.set(model, hub);
    if (typeof hub !== "string") hubs.set(table, hub);
    else
      problems.push(
        refusal(
          `${qualifiedName(table)} cannot load ${name}: ${hub}.`,
          "Draft it without --into, or add its stage to the hub by hand.",
        ),
      );
  }
  return hubs;
}

/** What --into means for a table, or why its key does not fit the hub's. */
export function intoDiagnostic({ table, shape }: TableDesign, hub: Hub, project: Project): Diagnostic {
  const [name, key] = [qualifiedName(table), listed(shape.key)];
  if (shape.key.length !== hub.columns.length) {
    const message = `${name} cannot load ${hub.name}: its key has ${count(shape.key.length, "part")} (${key}), and that of the hub has ${hub.columns.length} (${listed(hub.columns)}).`;
    const hint = `Name the columns that hold the hub's key with --business-key ${table.name}=COLUMNS, or draft it without --into.`;
    return diagnostic("cannot-draft", message, table.locate(), hint);
  }
  const forTypes = hub.types.includes(undefined)
    ? ` If the hub's key has another type, the load fails: run ${catalogCommand(project)} first, and draft again.`
    : "";
  const hint = `If the two systems give one key to different things, draft it without --into.${forTypes}`;
  return diagnostic("shared-hub", intoText(table, shape.key, hub), table.locate(), hint);
}

export function intoText(table: SourceTable, key: readonly string[], hub: Hub): string {
  const casts = key.flatMap((name, index) => {
    const [own, theirs] = [columnOf(table, name)?.type, hub.types[index]];
    if (!theirs) return ` ${name} is not cast, since no catalog has the hub's type.`;
    return own && castFor(own, theirs)
      ? ` ${name} is cast from ${typeText(own)}, since the hub has ${typeText(theirs)}.`
      : [];
  });
  const pairing = `${qualifiedName(table)} loads ${hub.name} with ${listed(key)} as ${listed(hub.columns)}`;
  return `${pairing}, so equal keys become one entity.${casts.join("")}`;
}
