import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globbySync } from "globby";
import { ROOT } from "../../../scripts/lib/run.mjs";
import { type Rows, sorted } from "./database.ts";
import type { Project } from "./project.ts";

/** What AutomateDV 0.11.5 made of the example on Postgres 15. `npm run record` records it again. */
export const recorded = (name: string) => readFileSync(join(ROOT, "test/fixtures/shop/expected", name), "utf8");

const recordedLines = (name: string) => recorded(name).match(/^[^#\n].*/gm) ?? [];

/** Every stage and vault table after a day's load, in the form of `Database.tables`. */
export function expectedRows(load: number): Record<string, Rows> {
  const tables: Record<string, Rows> = JSON.parse(recorded(`rows-after-load-${load}.json`));
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, sorted(table)]));
}

// The recorded files describe the vault. These two describe the star in models/star.
const STAR_EDGES = [
  "dim_customer.customer_hk > hub_customer.customer_hk",
  "dim_order.order_hk > hub_order.order_hk",
  "fact_payment.payment_hk > nh_lnk_payment.payment_hk",
  "fact_payment.dim_customer_key > dim_customer.dim_customer_key",
  "fact_payment.dim_order_key > dim_order.dim_order_key",
];
const STAR_KEYS = ["dim_customer: customer_hk, valid_from", "dim_order: order_hk", "fact_payment: payment_hk"];

export const expectedEdges = () => [...recordedLines("edges.txt"), ...STAR_EDGES].sort();

/** The columns that are unique together, by table. */
export function expectedKeys(): Record<string, string[]> {
  const entries = [...recordedLines("keys.txt"), ...STAR_KEYS].map((line) => line.split(": "));
  return Object.fromEntries(entries.map(([table, columns]) => [table, columns.split(", ")]));
}

/** Takes the example's committed output out of a copy, so that a test sees only its own. Returns the paths, sorted. */
export function removeGeneratedFiles(project: Project): string[] {
  const generated = globbySync("{models,macros,tests}/**/{*.sql,schema.yml}", { cwd: project.root }).filter((path) =>
    project.read(path).includes("dbtv-gen"),
  );
  for (const path of generated) project.remove(path);
  return generated.sort();
}

/** Has a copy of the example read its load from `project.env.LOAD`, so that a new load needs no full parse. */
export function loadFromEnv(project: Project) {
  project.edit("dbt_project.yml", "  load: 1\n", `  load: "{{ env_var('LOAD') }}"\n`);
  project.env.LOAD = "1";
}

/** Adds a line, such as `relationships: enforced`, to the defaults of a copy of the example. */
export function addDefault(project: Project, line: string) {
  project.edit("dbtvault.yml", "  defaults:\n", `  defaults:\n    ${line}\n`);
}

/** For a copy of the example whose tests are to be those of schema.yml alone. */
export function turnAuditsOff(project: Project) {
  project.edit("dbtvault.yml", "audit: error", "audit: off");
}
