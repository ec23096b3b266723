import { asList } from "../../base/value.ts";
import type { AutomateDvBridge, AutomateDvPit } from "../../generated/types.js";
import type { Rendering } from "../../output/template.ts";
import { portableName } from "../dialect/sql.ts";
import { allEqual, distinct, joined, lines, selectList } from "./lists.ts";
import { addsOnlyNewSnapshots } from "./new-snapshots.ts";
import type { Script } from "./script.ts";

export function pit(args: AutomateDvPit, script: Script): Rendering {
  const satellites = script.records(args.satellites, ["satellites"]).map(([name, satellite], index) => {
    const [pkLabel, pk] = script.pair(satellite.pk, ["satellites", name, "pk"]);
    const [ldtsLabel, ldts] = script.pair(satellite.ldts, ["satellites", name, "ldts"]);
    return {
      satellite: script.from(name),
      periods: cteName(name, index, "periods"),
      pk: portableName(pk),
      ldts: portableName(ldts),
      ghostDate: `{{ dbtv_timestamp("1900-01-01", ${script.relation(name)}, ${script.expression(portableName(ldts))}) }}`,
      pkAlias: `${name}_${pkLabel}`,
      ldtsAlias: `${name}_${ldtsLabel}`,
    };
  });
  const key = asList(args.src_pk);
  const dates = grid(args, script);
  const newKeys = { fillsNewKeys: dates.onlyNew, isStored: allEqual(key, "stored", "hub", 1) };
  return { template: "plain-sql/pit", view: { ...dates, ...newKeys, key: joined(key), satellites } };
}

export function bridge(args: AutomateDvBridge, script: Script): Rendering {
  script.set("open_end", "dbtv_open_end()");
  const key = script.names("src_pk", args.src_pk);
  const walk = script.records(args.bridge_walk, ["bridge_walk"]).map(([label, step], index) => ({
    ...step,
    links: cteName(label, index, "links"),
    periods: cteName(label, index, "periods"),
  }));
  const steps = walk.map((step, index) => {
    const previous = walk[index - 1];
    const [arriving, leaving] = [previous ? [step.link_fk1] : key, index < walk.length - 1 ? [step.link_fk2] : []];
    return {
      links: step.links,
      link: script.from(step.link_table),
      linkPk: portableName(step.link_pk),
      linkColumns: selectList(lines(distinct([step.link_pk], arriving, leaving))),
      arrival: previous
        ? `${step.links}.${portableName(step.link_fk1)} = ${previous.links}.${portableName(previous.link_fk2)}`
        : allEqual(key, step.links, "grid"),
      periods: step.periods,
      satellite: script.from(step.eff_sat_table),
      pk: portableName(step.eff_sat_pk),
      end: portableName(step.eff_sat_end_date),
      ldts: portableName(step.eff_sat_load_date),
    };
  });
  const columns = selectList([
    ...lines(key, (name) => `grid.${name}`),
    { sql: "grid.AS_OF_DATE" },
    ...walk.map((step) => ({
      sql: `${step.links}.${portableName(step.link_pk)} as ${portableName(step.bridge_link_pk)}`,
    })),
  ]);
  return {
    template: "plain-sql/bridge",
    view: { ...grid(args, script), fillsNewKeys: false, key: joined(key), steps, columns },
  };
}

/** The keys and the dates. The stages are not read, but dbt must select and order the models as it does for AutomateDV. */
function grid(args: AutomateDvPit | AutomateDvBridge, script: Script) {
  const stages = typeof args.stage_tables_ldts === "object" ? Object.keys(args.stage_tables_ldts) : [];
  return {
    source: script.from(args.source_model),
    dates: script.from(args.as_of_dates_table),
    onlyNew: addsOnlyNewSnapshots(script.model.effectiveConfig),
    stages: stages.map((name) => script.from(name)),
  };
}

/** Named for its table or step, where that needs no quotes and stays within Postgres's 63 characters. */
function cteName(label: string, index: number, suffix: string): string {
  return /^[A-Za-z_]\w{0,53}$/.test(label) ? `${label.toLowerCase()}_${suffix}` : `${suffix}_${index + 1}`;
}
