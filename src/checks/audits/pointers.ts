import { isSameColumn } from "../../syntax/sql/names.ts";
import { namesInRole } from "../../vault/columns.ts";
import type { Table, Var, WalkStep } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import type { CanRefer } from "./checks.ts";

/** A column of a PIT or bridge, and the satellite that says what was in force. */
export interface Pointer {
  column: string;
  satellite: string;
  key: string;
  load_date: string;
  /** Of a PIT: its column for the load date, and how the satellite's optional ghost record is known. */
  date_column?: string;
  record_source?: string;
  ghost_source?: Var;
  /** Of a bridge. */
  end_date?: string;
  open_end?: Var;
  link?: string;
  link_key?: string;
  arrival?: string;
  departure?: string;
}

export function pointersOf(vault: Vault, table: Table, canRefer: CanRefer): Pointer[] {
  if (!table.walk) return pitPointers(vault, table).filter(({ satellite }) => canRefer(satellite));
  const isWhole = table.walk.every(({ link, satellite }) => canRefer(link.model) && canRefer(satellite.model));
  return isWhole ? table.walk.map(stepPointer) : [];
}

/** The model that lists the dates of the snapshots, and its column that marks the active ones. */
export function calendarOf(table: Table, canRefer: CanRefer) {
  const [date = ""] = namesInRole(table, "as-of-date");
  const input = table.inputs.find(({ use, reads }) => use === "lookup" && reads[0]?.name === date);
  if (!input || input.source !== undefined || !canRefer(input.name)) return {};
  return { calendar: input.name, calendar_flag: input.reads[1]?.name };
}

/** Among a PIT's columns, each satellite's key is followed by its load date. */
function pitPointers(vault: Vault, { columns, parents }: Table): Pointer[] {
  return parents.flatMap(({ columns: [column = ""], target }): Pointer[] => {
    const index = columns.findIndex(({ name, role }) => role === "foreign-key" && isSameColumn(name, column));
    const date = index < 0 ? undefined : columns[index + 1];
    const key = target?.columns[0];
    const loadDate = date?.from?.[0];
    if (!target || !key || !loadDate || date?.role !== "load-date") return [];
    const satellite = vault.byName.get(target.model)?.table;
    const ghost = satellite?.ghosts && {
      record_source: namesInRole(satellite, "record-source")[0],
      ghost_source: satellite.ghostSources?.unknown,
    };
    const pointer = { column, date_column: date.name, satellite: target.model, key, load_date: loadDate };
    return [ghost?.record_source ? { ...pointer, ...ghost } : pointer];
  });
}

function stepPointer({ column, link, satellite }: WalkStep): Pointer {
  return {
    column,
    satellite: satellite.model,
    key: satellite.key,
    load_date: satellite.loadDate,
    end_date: satellite.endDate,
    open_end: satellite.openEnd,
    link: link.model,
    link_key: link.key,
    arrival: link.arrival,
    departure: link.departure,
  };
}
