// Finds where other models name a model or one of its columns.

import { cached, groupBy } from "../../base/collections.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { isMapping, type Value } from "../../base/value.ts";
import type { ValueEdit } from "../../config/edits/edit.ts";
import type { Model } from "../../vault/model.ts";
import type { Vault } from "../../vault/vault.ts";

export interface Mention {
  path: Path;
  text: string;
  isKey: boolean;
}

/** Every text in a value, keys too. */
export function mentionsIn(value: Value | undefined, path: Path): Mention[] {
  if (typeof value === "string") return [{ path, text: value, isKey: false }];
  if (Array.isArray(value)) return value.flatMap((item, index) => mentionsIn(item, [...path, index]));
  return Object.entries(isMapping(value) ? value : {}).flatMap(([key, item]) => [
    { path: [...path, key], text: key, isKey: true },
    ...mentionsIn(item, [...path, key]),
  ]);
}

export function reworded({ path, isKey }: Mention, text: string): ValueEdit {
  return isKey ? { kind: "rename-key", path, key: text } : { kind: "set", path, value: text };
}

const readersByName = cached((vault: Vault) => {
  const pairs = vault.models.flatMap((reader) => {
    const names = reader.table.inputs.filter(({ source }) => source === undefined).map(({ name }) => name);
    return [...new Set(names)].map((name) => ({ name, reader }));
  });
  return groupBy(pairs, ({ name }) => name);
});

/** The models that have this one among their inputs. */
export function readersOf(vault: Vault, { name }: Model): Model[] {
  return (readersByName(vault).get(name) ?? []).map(({ reader }) => reader);
}
