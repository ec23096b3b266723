// Renames and removes models, along with what the other entries say of them.

import type { Path } from "../../base/diagnostics/place.ts";
import { isMapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { argumentAt } from "../../packages/edit-form.ts";
import { holdsHistory } from "../../vault/history.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import { relationshipsOf, splitReference } from "../../vault/relationships.ts";
import type { Vault } from "../../vault/vault.ts";
import { type Edits, locationOf } from "./edits.ts";
import { type Mention, mentionsIn, readersOf, reworded } from "./mentions.ts";

/** The prefix that the defaults put before the name in a model's entry. */
export function prefixOf({ name, baseName }: Model): string {
  return name.slice(0, name.length - baseName.length);
}

/**
 * `baseName` is the new name as the entry gives it. `loadedAs` is the name under which its table was loaded, and null
 * where there is none.
 */
export function renameModel(edits: Edits, model: Model, baseName: string, loadedAs: string | null = model.name): void {
  const name = prefixOf(model) + baseName;
  edits.inEntry(model, { kind: "set", path: ["name"], value: baseName });
  const path = ["renamed_from"];
  const moves = holdsHistory(model) && loadedAs !== null && loadedAs !== name;
  edits.inEntry(model, moves ? { kind: "set", path, value: loadedAs } : { kind: "remove", path });
  const renamed = (text: string) => name + text.slice(model.name.length);
  for (const reader of readersOf(edits.vault, model)) {
    for (const mention of mentionsOf(model, reader))
      edits.inArguments(reader, reworded(mention, renamed(mention.text)));
  }
  for (const other of edits.vault.models) {
    for (const mention of referencesTo(edits.vault, model, other))
      edits.inEntry(other, reworded(mention, renamed(mention.text)));
    const wrapper = other.wrapper?.replace(REF, (call, start, found) => (found === model.name ? start + name : call));
    if (wrapper !== undefined && wrapper !== other.wrapper)
      edits.inEntry(other, { kind: "set", path: ["wrapper"], value: wrapper });
  }
}

const REF = /(\bref\s*\(\s*["'])([^"']+)/g;

/** Where a reader's arguments name the model: as an input, or before one of its columns. */
function mentionsOf({ name }: Model, reader: Model): Mention[] {
  const inputs = reader.table.inputs.filter((input) => input.name === name && input.source === undefined);
  const naming = new Set(inputs.map(({ path }) => path[0]));
  return Object.entries(reader.arguments).flatMap(([argument, value]) =>
    mentionsIn(value, [argument]).filter(({ text }) =>
      text === name ? naming.has(argument) : text.startsWith(`${name}.`),
    ),
  );
}

function referencesTo(vault: Vault, model: Model, other: Model): Mention[] {
  return [...other.columnNotes.values()].flatMap(({ name, references }) =>
    references && splitReference(vault, references)[0] === model.name
      ? { path: ["columns", name, "references"], text: references, isKey: false }
      : [],
  );
}

/** The models that make no sense without this one: its satellites and links, what loads from it alone, and so on. */
export function dependentsOf(vault: Vault, model: Model): Model[] {
  const gone = new Set([model.name]);
  const depends = (other: Model) => {
    const rows = rowInputs(other.table);
    const hasNoRows = rows.length > 0 && rows.every(({ name, source }) => source === undefined && gone.has(name));
    const parents = other.table.keepsHistory ? relationshipsOf(vault, other).found : [];
    return hasNoRows || parents.some(({ parent }) => gone.has(parent));
  };
  for (let size = 0; size < gone.size; ) {
    size = gone.size;
    for (const other of vault.models) if (depends(other)) gone.add(other.name);
  }
  return vault.models.filter((other) => other !== model && gone.has(other.name));
}

/** Removes entries, and their names from the lists of those that stay. */
export function removeModels(edits: Edits, models: readonly Model[]): void {
  const { vault } = edits;
  const gone = new Set(models);
  for (const model of gone) edits.removeEntry(model);
  const readers = new Set(models.flatMap((model) => readersOf(vault, model)));
  for (const reader of readers) if (!gone.has(reader)) forget(edits, reader, models);
  for (const other of vault.models.filter((model) => model.columnNotes.size > 0 && !gone.has(model))) {
    for (const { path } of models.flatMap((model) => referencesTo(vault, model, other)))
      edits.inEntry(other, { kind: "remove", path });
  }
}

function forget(edits: Edits, reader: Model, models: readonly Model[]): void {
  const names = new Set(models.map(({ name }) => name));
  const items = models.flatMap((model) => mentionsOf(model, reader)).map((mention) => itemOf(reader, mention));
  const rows = rowInputs(reader.table);
  if (items.every((path) => path !== undefined) && rows.some(({ name }) => !names.has(name))) {
    for (const path of items) edits.inArguments(reader, { kind: "remove", path });
    return;
  }
  const needed = listed([...new Set(reader.table.inputs.map(({ name }) => name))].filter((name) => names.has(name)));
  const hint = `Remove ${reader.name} too, or change it in your editor first.`;
  edits.refuse(`${reader.name} cannot do without ${needed}.`, locationOf(reader), hint);
}

/** The item of a list, or the pair of a mapping, that is there only for the mentioned model. */
function itemOf(reader: Model, { path }: Mention): Path | undefined {
  const item = path.slice(0, 2);
  const isWhole = path.length === 2 || (path.at(-1) === "name" && isMapping(argumentAt(reader, item)));
  return isWhole ? item : undefined;
}
