import type { AutomateDvHub, AutomateDvLink, AutomateDvNhLink, AutomateDvRefTable } from "../../../generated/types.js";
import type { Table } from "../../../vault/table.ts";
import { keyOf, loadedFrom, type Names, parentByKey, type TableParts } from "../../table-parts.ts";
import { copyArguments } from "./shared.ts";

export function describeHub(args: AutomateDvHub): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk", "src_nk", "src_extra_columns", "src_ldts", "src_source");
  const key = keyOf(args.src_pk);
  return parts.table({ kind: "hub", keepsHistory: true, key, grain: key });
}

export function describeRefTable(args: AutomateDvRefTable): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk", "src_extra_columns", "src_ldts", "src_source");
  const key = keyOf(args.src_pk);
  return parts.table({ kind: "reference", keepsHistory: true, key, grain: key });
}

export function describeLink(args: AutomateDvLink): Table {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk", "src_fk", "src_extra_columns", "src_ldts", "src_source");
  return link(parts, args.src_pk, args.src_fk);
}

export function describeNhLink(args: AutomateDvNhLink): Table {
  const parts = loadedFrom(args);
  copyArguments(
    parts,
    args,
    "src_pk",
    "src_fk",
    "src_payload",
    "src_extra_columns",
    "src_eff",
    "src_ldts",
    "src_source",
  );
  return link(parts, args.src_pk, args.src_fk);
}

function link(parts: TableParts, pk: Names, fk: Names): Table {
  const key = keyOf(pk);
  const required = keyOf(parts.visible(fk));
  const parents = parentByKey(required, ["hub"], "src_fk");
  return parts.table({ kind: "link", keepsHistory: true, key, grain: key, parents, required });
}
