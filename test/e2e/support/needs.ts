import { existsSync } from "node:fs";
import { describe, inject } from "vitest";
import { BROWSER } from "../../../scripts/lib/browser.mjs";
import { missingPackages } from "../../../scripts/lib/dbt-packages.mjs";
import { DELTA_JARS, hasJava } from "../../../scripts/lib/warehouses.mjs";
import type { Adapter } from "./database.ts";

interface Needs {
  adapter?: Adapter;
  postgres?: boolean;
  browser?: boolean;
  /** dbt packages, by the names of their folders. */
  packages?: string[];
  otherDbt?: boolean;
}

/** Each tier that cannot run, with how to get it. */
function whatIsMissing({
  adapter,
  postgres = adapter === "postgres",
  browser,
  packages = [],
  otherDbt,
}: Needs): string[] {
  const missing: string[] = [];
  const noPackages = missingPackages(packages);
  if (noPackages) missing.push(`real macro packages: ${noPackages}`);
  if (postgres && !inject("postgresPort")) missing.push("Postgres: install it, with initdb on the PATH");
  if (adapter?.startsWith("spark") && !hasJava()) missing.push("Spark: install Java 17 or later");
  if (adapter === "spark-delta" && !existsSync(DELTA_JARS)) missing.push("Delta Lake: install Maven");
  if (browser && !BROWSER) missing.push("browser: install Chromium, or set CHROMIUM to its path");
  if (otherDbt && !process.env.OTHER_DBT) missing.push("dbt 1.7, 1.9, 1.12 and 2: set OTHER_DBT=1");
  return missing;
}

/** A `describe` that is skipped on a machine that lacks what it needs. scripts/count-tests.mjs reads the `meta`. */
export function describeWith(needs: Needs, title: string, body: () => void) {
  const missing = whatIsMissing(needs);
  for (const reason of missing) process.stderr.write(`Skipped "${title}". It needs ${reason}\n`);
  describe(title, missing.length > 0 ? { skip: true, meta: { missing } } : {}, body);
}
