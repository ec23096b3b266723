import { ok } from "node:assert/strict";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE = "datavault-uk/automate_dv";
/** The least that metadv 0.3.0 took for 1,000 models on two cores. METADV, the path of its command, measures it anew. */
const METADV_SECONDS = 7;

const countModels = (project) =>
  readdirSync(project, { recursive: true }).filter((path) => path.endsWith(".sql")).length;

const column = (name, ...connections) =>
  `        - name: ${name}\n          target:\n${connections.map((one) => `            - ${one}\n`).join("")}`;

/** Each entity has a source, a satellite and a relation to the next: a stage, a hub, a link and two satellites. */
function unit(i, units) {
  const [entity, next, relation] = [`thing_${i}`, `thing_${(i + 1) % units}`, `pair_${i}`];
  const targets = `    - { name: ${entity}, description: A thing. }
    - { name: ${relation}, type: relation, entities: [${entity}, ${next}] }\n`;
  const columns = [
    column("id", `target_name: ${entity}`, `{ target_name: ${relation}, entity_name: ${entity} }`),
    column("next_id", `{ target_name: ${relation}, entity_name: ${next} }`),
    ...[1, 2, 3, 4, 5, 6].map((n) => column(`value_${n}`, `attribute_of: ${n > 4 ? relation : entity}`)),
  ];
  return { targets, source: `    - name: raw_${i}\n      columns:\n${columns.join("")}` };
}

function makeProject(folder, models) {
  const units = Array.from({ length: models / 5 }, (_, i) => unit(i, models / 5));
  const all = (key) => units.map((one) => one[key]).join("");
  for (const name of ["models/metadv", "seeds"]) mkdirSync(join(folder, name), { recursive: true });
  for (const i of units.keys()) writeFileSync(join(folder, `seeds/raw_${i}.csv`), "");
  writeFileSync(join(folder, "dbt_project.yml"), "name: bench\n");
  writeFileSync(join(folder, ".dbtignore"), "metadv.yml\n");
  writeFileSync(
    join(folder, "models/metadv/metadv.yml"),
    `metadv:\n  targets:\n${all("targets")}  sources:\n${all("source")}`,
  );
  return folder;
}

export default function (bench) {
  const run = (models, rounds, others) =>
    bench.compare(`metadv.yml, ${models} models`, {
      project: makeProject(bench.folder(), models),
      contenders: { sql: bench.gen("sql", "--strict", "--package", PACKAGE), ...others },
      rounds,
      verify: (copy) => ok(countModels(copy) === models),
    });
  const peer = process.env.METADV;
  const small = run(1000, 5, peer && { metadv: (project) => [peer, project, "--package", PACKAGE] });
  bench.limit("share of metadv's time", small.sql.seconds / (small.metadv?.seconds ?? METADV_SECONDS), 0.1);
  bench.limit("times as long as 1,000", run(10_000, 3).sql.seconds / small.sql.seconds, 12);
}
