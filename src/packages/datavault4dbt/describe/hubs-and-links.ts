import { adaptersOf } from "../../../dbt/adapters.ts";
import type {
  Datavault4DbtHub,
  Datavault4DbtLink,
  Datavault4DbtNhLink,
  Datavault4DbtRefHub,
} from "../../../generated/types.js";
import type { Table } from "../../../vault/table.ts";
import type { DescribeContext } from "../../package.ts";
import { keyOf, parentByKey, TableParts } from "../../table-parts.ts";
import { additional, type Columns, giveAll, loadDate, readSources, recordSource } from "./shared.ts";

type Arguments = Pick<Datavault4DbtHub, "source_models" | "src_ldts" | "src_rsrc" | "additional_columns">;

export function describeHub(args: Datavault4DbtHub, context: DescribeContext): Table {
  const parts = loaded(args, context, [
    { argument: "hashkey", names: args.hashkey, role: "key", override: "hk_column" },
    { argument: "business_keys", names: args.business_keys, role: "business-key", override: "bk_columns" },
  ]);
  const key = keyOf(args.hashkey);
  return parts.table({ kind: "hub", keepsHistory: true, key, grain: key, skipsOldRows: args.disable_hwm !== true });
}

export function describeRefHub(args: Datavault4DbtRefHub, context: DescribeContext): Table {
  const renamedInUnion = !adaptersOf(context.project).includes("trino");
  const parts = loaded(args, context, [
    { argument: "ref_keys", names: args.ref_keys, role: "key", override: "ref_keys", renamedInUnion },
  ]);
  const key = keyOf(args.ref_keys);
  return parts.table({ kind: "reference", keepsHistory: true, key, grain: key, skipsOldRows: true });
}

export function describeLink(args: Datavault4DbtLink | Datavault4DbtNhLink, context: DescribeContext): Table {
  const keys: Columns[] = [
    { argument: "link_hashkey", names: args.link_hashkey, role: "key", override: "link_hk" },
    {
      argument: "foreign_hashkeys",
      names: args.foreign_hashkeys,
      role: "foreign-key",
      override: "fk_columns",
      renamedInUnion: true,
    },
  ];
  const payload: Columns[] =
    "payload" in args
      ? [{ argument: "payload", names: args.payload, role: "payload", override: "payload", renamedInUnion: true }]
      : [];
  const parts = loaded(args, context, keys, payload);
  const key = keyOf(args.link_hashkey);
  const parents = parentByKey(parts.visible(args.foreign_hashkeys), ["hub"], "foreign_hashkeys");
  return parts.table({
    kind: "link",
    keepsHistory: true,
    key,
    grain: key,
    parents,
    skipsOldRows: args.disable_hwm !== true,
  });
}

function loaded(args: Arguments, { project }: DescribeContext, keys: Columns[], payload: Columns[] = []): TableParts {
  const parts = new TableParts();
  const all = [...keys, loadDate(args, project), recordSource(args, project), additional(args), ...payload];
  giveAll(parts, ...all);
  readSources(parts, args.source_models, all);
  return parts;
}
