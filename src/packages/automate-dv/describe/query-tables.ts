import type { AutomateDvBridge, AutomateDvPit } from "../../../generated/types.js";
import type { Parent, Table, WalkStep } from "../../../vault/table.ts";
import { keyOf, parentByName, type TableParts } from "../../table-parts.ts";
import { copyArguments, loadedFrom, OPEN_END } from "./shared.ts";

const AS_OF_DATE = "AS_OF_DATE";

export function describePit(args: AutomateDvPit): Table {
  const parts = startFromHub(args);
  const parents = parentByName(args.source_model, args.src_pk, args.src_pk, ["source_model"]);
  for (const [satellite, entry] of parts.entries(args.satellites)) {
    const path = ["satellites", satellite];
    const [pk, ldts] = (["pk", "ldts"] as const).map((key) => {
      const [pair] = parts.entries(typeof entry === "string" ? entry : entry[key]);
      return pair && { output: `${satellite}_${pair[0]}`, name: pair[1], path: [...path, key] };
    });
    if (pk) parts.give(pk.output, "foreign-key", pk.path, [pk.name]);
    if (ldts) parts.give(ldts.output, "load-date", ldts.path, [ldts.name]);
    parts.lookUp(satellite, path, [pk ?? [], ldts ?? []].flat());
    if (!pk || !ldts) continue;
    // Until a satellite has a row for the key, the PIT points at a ghost dated 1900-01-01, which may not exist.
    const where = `${ldts.output} > '1900-01-02'`;
    parents.push(...parentByName(satellite, pk.output, pk.name, path).map((parent) => ({ ...parent, where })));
  }
  return parts.table({
    kind: "pit",
    keepsHistory: false,
    rewritesRows: true,
    key: keyOf(args.src_pk),
    grain: keyOf(args.src_pk, AS_OF_DATE),
    parents,
  });
}

export function describeBridge(args: AutomateDvBridge): Table {
  const parts = startFromHub(args);
  const parents: Parent[] = parentByName(args.source_model, args.src_pk, args.src_pk, ["source_model"]);
  const steps = parts
    .entries(args.bridge_walk)
    .flatMap(([label, step]) => (typeof step === "string" ? [] : [{ label, ...step }]));
  const followed: WalkStep[] = [];
  for (const [index, step] of steps.entries()) {
    const at = (key: string) => ["bridge_walk", step.label, key];
    const read = (key: keyof typeof step) => ({ name: step[key], path: at(key) });
    const arrival = index === 0 ? keyOf(args.src_pk).map((name) => ({ name, path: ["src_pk"] })) : [read("link_fk1")];
    const departure = index < steps.length - 1 ? [read("link_fk2")] : [];
    parts.give(step.bridge_link_pk, "foreign-key", at("bridge_link_pk"), [step.link_pk]);
    parts.lookUp(step.link_table, at("link_table"), [read("link_pk"), ...arrival, ...departure]);
    parts.lookUp(step.eff_sat_table, at("eff_sat_table"), [
      read("eff_sat_pk"),
      read("eff_sat_end_date"),
      read("eff_sat_load_date"),
    ]);
    parents.push(...parentByName(step.link_table, step.bridge_link_pk, step.link_pk, at("link_table")));
    followed.push({
      column: step.bridge_link_pk,
      link: {
        model: step.link_table,
        key: step.link_pk,
        arrival: arrival[0]?.name ?? "",
        departure: departure[0]?.name,
      },
      satellite: {
        model: step.eff_sat_table,
        key: step.eff_sat_pk,
        loadDate: step.eff_sat_load_date,
        endDate: step.eff_sat_end_date,
        openEnd: OPEN_END,
      },
    });
  }
  const walk = args.bridge_walk;
  const allKnown = typeof walk === "object" && steps.length === Object.keys(walk).length;
  if (!allKnown) parts.hide();
  const grain = allKnown
    ? keyOf(
        AS_OF_DATE,
        steps.map((step) => step.bridge_link_pk),
      )
    : [];
  return parts.table({
    kind: "bridge",
    keepsHistory: false,
    rewritesRows: true,
    key: keyOf(args.src_pk),
    grain,
    parents,
    walk: followed,
  });
}

function startFromHub(args: AutomateDvPit | AutomateDvBridge): TableParts {
  const parts = loadedFrom(args);
  copyArguments(parts, args, "src_pk");
  parts.give(AS_OF_DATE, "as-of-date", ["as_of_dates_table"]);
  parts.lookUp(args.as_of_dates_table, ["as_of_dates_table"], [{ name: AS_OF_DATE, path: ["as_of_dates_table"] }]);
  for (const [stage, name] of parts.entries(args.stage_tables_ldts)) {
    const path = ["stage_tables_ldts", stage];
    parts.lookUp(stage, path, [{ name, path }]);
  }
  return parts;
}
