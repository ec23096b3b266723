import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { globbySync } from "globby";
import { packagesFolder } from "./dbt-packages.mjs";

/** The packages' folders for warehouses that no test runs on. Parsing them would take seconds. */
const UNUSED = new Set(["exasol", "fabric", "oracle", "redshift", "sqlserver", "synapse", "trino"]);

/** For each `databricks__` macro of a package, a `spark__` macro that calls it. */
function sparkShims(name, macros) {
  const source = globbySync("**/*.sql", { cwd: macros, absolute: true })
    .map((path) => readFileSync(path, "utf8"))
    .join("\n");
  const macrosOf = (adapter) =>
    [...source.matchAll(new RegExp(`macro\\s+${adapter}__(\\w+)`, "g"))].map(([, macro]) => macro);
  const ownSparkMacros = macrosOf("spark");
  const shim = (macro) =>
    `{% macro spark__${macro}() %}{{ return(${name}.databricks__${macro}(*varargs, **kwargs)) }}{% endmacro %}\n`;
  return [...new Set(macrosOf("databricks"))]
    .filter((macro) => !ownSparkMacros.includes(macro))
    .map(shim)
    .join("");
}

/**
 * Copies packages into a project, so that Spark runs their Databricks macros. The shims go into each package:
 * in the project, `spark__hash` would also replace dbt's own macro of that name.
 */
export function copyPackages(project, names) {
  for (const name of names) {
    const [from, to] = [join(packagesFolder(), name), join(project, "dbt_packages", name)];
    const macros = join(to, "macros");
    cpSync(join(from, "macros"), macros, { recursive: true, filter: (path) => !UNUSED.has(basename(path)) });
    cpSync(join(from, "dbt_project.yml"), join(to, "dbt_project.yml"));
    writeFileSync(join(macros, "spark_shims.sql"), sparkShims(name, macros));
  }
}
