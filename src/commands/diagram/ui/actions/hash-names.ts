import { singular } from "../../../../base/names.ts";
import { plainWord } from "../../../../changes/draft/spelling.ts";
import { columnId } from "../../../../syntax/sql/names.ts";
import type { Model } from "../../../../vault/model.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { RawTable } from "../raw-tables.ts";
import { isUpperCase, named, patternOf, stemOf } from "./naming.ts";

export const entityOf = ({ table }: RawTable) => singular(plainWord(table.name, "table"));
export const ofKind = ({ models }: Vault, kind: string) => models.filter(({ table }) => table.kind === kind);

/** The name of a hash, as the project names the keys of hubs or links, or the hashdiffs of satellites. */
export function hashName(
  vault: Vault,
  kind: "hub" | "link" | "satellite",
  stem: string,
  columns: readonly string[],
): string {
  const role = kind === "satellite" ? "hashdiff" : "key";
  const namesIn = (models: readonly Model[]) =>
    models.flatMap(({ table }) =>
      table.columns.filter((column) => column.role === role).map(({ name, from }) => from?.[0] ?? name),
    );
  const own = namesIn(ofKind(vault, kind));
  const names = own.length > 0 || kind !== "link" ? own : namesIn(ofKind(vault, "hub"));
  return named(
    stem,
    patternOf(names, { suffix: kind === "satellite" ? "_hashdiff" : "_hk", isUpper: columns.every(isUpperCase) }),
  );
}

/** No other table may have the same key, or their satellites and links could not tell them apart. */
export function freeKeys(vault: Vault, kind: "hub" | "link", stem: string, columns: readonly string[]): string[] {
  const taken = new Set(
    [...ofKind(vault, "hub"), ...ofKind(vault, "link")].flatMap(({ table }) => table.key.map(columnId)),
  );
  const wishes = ["", `_${kind}`, "_2", "_3", "_4"].map((ending) => hashName(vault, kind, stem + ending, columns));
  return wishes.filter((name, index) => !taken.has(columnId(name)) || index === wishes.length - 1);
}

export function stemIn(name: string, prefix: string): string {
  return singular(stemOf({ baseName: name.slice(prefix.length) }));
}
