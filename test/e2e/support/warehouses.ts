import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { DELTA_JARS, engineVenv } from "../../../scripts/lib/warehouses.mjs";
import { startJsonServer } from "./json-server.ts";

const sparkOutput = (name: string) => ({ type: "spark", method: "session", host: "localhost", schema: name });

const snowflakeOutput = (name: string) => ({
  type: "snowflake",
  account: "emulator",
  user: "test",
  password: "test",
  host: "127.0.0.1",
  protocol: "http",
  database: name.toUpperCase(),
  schema: "PUBLIC",
  warehouse: "TEST",
  connect_retries: 0,
  // Turns off OCSP, and the probing of cloud metadata addresses.
  insecure_mode: true,
  platform_detection_timeout_seconds: 0,
});

const bigqueryOutput = (name: string) => ({
  type: "bigquery",
  method: "oauth-secrets",
  token: "test",
  api_endpoint: "http://127.0.0.1",
  project: "local",
  dataset: name,
  job_retries: 0,
});

/** The engines of `npm run test:warehouses`. Each runs inside the Python process that also runs its dbt. */
const WAREHOUSES = {
  spark: { engine: "spark", args: [], output: sparkOutput },
  "spark-delta": { engine: "spark", args: [DELTA_JARS], output: sparkOutput },
  snowflake: { engine: "snowflake", args: [], output: snowflakeOutput },
  bigquery: { engine: "bigquery", args: [], output: bigqueryOutput },
};

export type Warehouse = keyof typeof WAREHOUSES;

export const isWarehouse = (adapter: string): adapter is Warehouse => adapter in WAREHOUSES;

/** The output of a dbt profile for a database of this name. */
export const warehouseOutput = (warehouse: Warehouse, name: string) => WAREHOUSES[warehouse].output(name);

const servers: Partial<Record<Warehouse, ReturnType<typeof startJsonServer>>> = {};

/** Sends a request to engines/server.py, which a test file starts once for each warehouse. */
export function askWarehouse(warehouse: Warehouse, request: object) {
  if (!inject("hasWarehouses")) throw new Error(`A test on ${warehouse} belongs in test/warehouses/.`);
  const { engine, args } = WAREHOUSES[warehouse];
  const newFolder = () => mkdtempSync(join(inject("scratchFolder"), `${engine}-`));
  servers[warehouse] ??= startJsonServer(engineVenv(engine), "engines/server.py", [engine, newFolder(), ...args]);
  return servers[warehouse](request);
}
