import type { AutomateDvBridge, AutomateDvPit } from "../../../generated/types.js";
import type { Table, WalkStep } from "../../../vault/table.ts";
import { keyOf, loadedFrom, parentByName, type TableParts } from "../../table-parts.ts";
import { OPEN_END } from "../vars.ts";
import { copyArguments } from "./shared.ts";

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
    parts.lookUp(
      satellite,
      path,
      [pk, ldts].filter((read) => read !== undefined),
    );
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

type Step = Exclude<Exclude<AutomateDvBridge["bridge_walk"], string | undefined>[string], string>;

export function describeBridge(args: AutomateDvBridge): Table {
  const parts = startFromHub(args);
  const key = keyOf(args.src_pk);
  const parents = parentByName(args.source_model, args.src_pk, args.src_pk, ["source_model"]);
  const steps = parts
    .entries(args.bridge_walk)
    .flatMap(([label, step]) => (typeof step === "string" ? [] : { label, step }));
  const walk: WalkStep[] = [];
  for (const [index, { label, step }] of steps.entries()) {
    const at = (argument: keyof Step) => ["bridge_walk", label, argument];
    const read = (argument: keyof Step) => ({ name: step[argument], path: at(argument) });
    const arrival = index === 0 ? key.map((name) => ({ name, path: ["src_pk"] })) : [read("link_fk1")];
    const departure = index < steps.length - 1 ? [read("link_fk2")] : [];
    const ofSatellite = [read("eff_sat_pk"), read("eff_sat_end_date"), read("eff_sat_load_date")];
    parts.give(step.bridge_link_pk, "foreign-key", at("bridge_link_pk"), [step.link_pk]);
    parts.lookUp(step.link_table, at("link_table"), [read("link_pk"), ...arrival, ...departure]);
    parts.lookUp(step.eff_sat_table, at("eff_sat_table"), ofSatellite);
    parents.push(...parentByName(step.link_table, step.bridge_link_pk, step.link_pk, at("link_table")));
    walk.push(walkStep(step, arrival[0]?.name ?? "", departure[0]?.name));
  }
  const allKnown = typeof args.bridge_walk === "object" && steps.length === Object.keys(args.bridge_walk).length;
  if (!allKnown) parts.hide();
  const grain = allKnown ? keyOf(AS_OF_DATE, ...walk.map(({ column }) => column)) : [];
  return parts.table({ kind: "bridge", keepsHistory: false, rewritesRows: true, key, grain, parents, walk });
}

function walkStep(step: Step, arrival: string, departure: string | undefined): WalkStep {
  const { eff_sat_table: model, eff_sat_pk: key, eff_sat_load_date: loadDate, eff_sat_end_date: endDate } = step;
  return {
    column: step.bridge_link_pk,
    link: { model: step.link_table, key: step.link_pk, arrival, departure },
    satellite: { model, key, loadDate, endDate, openEnd: OPEN_END },
  };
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
