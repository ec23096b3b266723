// The variables of templates/marts/signals: when a key exists, by its status and effectivity satellites.
import type { Table } from "../../vault/table.ts";
import type { Tracker } from "./sources.ts";
import { column, columnArgument, columnList, type Key, refTo, varString } from "./sql.ts";

export function existenceView(trackers: readonly Tracker[], key: Key) {
  if (trackers.length === 0) return undefined;
  const numbered = trackers.map(({ satellite, witness }, index) => ({
    number: index + 1,
    isLater: index > 0,
    isStatus: satellite.model.table.status !== undefined,
    relation: refTo(satellite.model),
    selectKey: key.from(satellite.key),
    loadDate: column(satellite.loadDate),
    isOn: isOn(satellite.model.table),
    witness: witness && {
      witnessRelation: refTo(witness.model),
      witnessKey: key.from(witness.key),
      witnessColumns: columnList(witness.key),
      witnessDate: column(witness.loadDate),
      isSnapshot: !satellite.model.table.status?.deleteFlag,
      isTracked: satellite.key.map((name, part) => `${column(name)} = delivered.${key.names[part]}`).join(" and "),
    },
  }));
  const statuses = numbered.filter(({ isStatus }) => isStatus).map(({ number }) => number);
  const effectivities = numbered.filter(({ isStatus }) => !isStatus).map(({ number }) => number);
  const anyStatus = statuses.map((n) => `coalesce(dbtv_on_${n} > dbtv_off_${n}, dbtv_on_${n} is not null)`);
  const everyEffectivity = effectivities.map((n) => `coalesce(dbtv_on_${n} > dbtv_off_${n}, dbtv_off_${n} is null)`);
  const isUntracked = statuses.map((n) => `dbtv_on_${n} is null and dbtv_off_${n} is null`).join(" and ");
  const condition = (alternatives: readonly string[]) =>
    [...(statuses.length > 0 ? [anyOf(alternatives)] : []), ...everyEffectivity].join("\n        and ");
  return {
    trackers: numbered,
    exists: condition(anyStatus),
    isNotDeleted: condition([...anyStatus, `(${isUntracked})`]),
  };
}

function anyOf(conditions: readonly string[]): string {
  return conditions.length > 1 ? `(${conditions.join(" or ")})` : conditions.join();
}

function isOn({ status, endDate = "", openEnd }: Table): string {
  if (status || !openEnd) return `{{ dbtv_is_set(${columnArgument(status?.column ?? "")}) }}`;
  const end = column(endDate);
  return `${end} is null or cast(${end} as date) >= {{ dbtv_day(${varString(openEnd)}) }}`;
}
