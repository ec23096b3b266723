import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, inject } from "vitest";
import { BROWSER } from "../../../scripts/lib/browser.mjs";
import { ROOT } from "../../../scripts/lib/run.mjs";

export const PACKAGES = resolve(process.env.DBT_PACKAGES || join(ROOT, "example-dbt-project", "dbt_packages"));

interface Needs {
  postgres?: boolean;
  browser?: boolean;
  /** dbt packages, by the names of their folders. */
  packages?: string[];
  /** An environment variable that must be set for the tests to run. */
  variable?: string;
}

function whatIsMissing({ postgres, browser, packages = [], variable }: Needs): string | undefined {
  const absent = packages.filter((name) => !existsSync(join(PACKAGES, name, "dbt_project.yml")));
  if (absent.length > 0) {
    return `${PACKAGES} lacks ${absent.join(" and ")}; run dbt deps in the example, or set DBT_PACKAGES`;
  }
  if (postgres && !inject("postgresPort")) return "Postgres is not installed: initdb is not on the PATH";
  if (browser && !BROWSER) return "there is no Chromium on the PATH; set CHROMIUM to its path";
  if (variable && !process.env[variable]) return `${variable} is not set`;
  return undefined;
}

/** A `describe` that is skipped, with the reason shown, on a machine that lacks what it needs. */
export function describeWith(needs: Needs, title: string, body: () => void) {
  const reason = whatIsMissing(needs);
  if (reason) process.stderr.write(`Skipped "${title}": ${reason}\n`);
  describe.skipIf(reason)(title, body);
}
