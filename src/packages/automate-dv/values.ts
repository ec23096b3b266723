// The shapes that a stage's arguments can have, for the description, the rules and plain_sql.
import type { AutomateDvStage } from "../../generated/types.js";

type HashedValue = Exclude<AutomateDvStage["hashed_columns"], string | undefined>[string];

/** An entry of `hashed_columns` in its long form. */
export function hashedColumn(value: HashedValue): Exclude<HashedValue, string | unknown[]> {
  return typeof value === "string" || Array.isArray(value) ? { columns: value } : value;
}

/** The source columns that a derived column escapes or quotes. The macro quotes them wherever they are hashed, too. */
export function escapedColumns({ derived_columns: columns }: AutomateDvStage): Set<string> {
  const escapedIn = (value: Exclude<typeof columns, string | undefined>[string]) => {
    if (typeof value === "string") return value.match(/(?<=["`])[A-Za-z\s]+(?=["`])/g) ?? [];
    return "escape" in value && value.escape === true ? value.source_column : [];
  };
  return new Set(typeof columns === "object" ? Object.values(columns).flatMap(escapedIn) : []);
}
