// What `npm run test:warehouses` installs. Each engine has its own Python environment, as their dependencies conflict.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installPythonPackages, VENV } from "./python.mjs";
import { run, succeeds } from "./run.mjs";

const DBT_CORE = "dbt-core==1.11.16";
const PINS = {
  spark: [DBT_CORE, "dbt-spark==1.11.0", "pyspark==4.2.0"],
  snowflake: [DBT_CORE, "dbt-snowflake==1.12.4", "fakesnow==0.12.1", "duckdb==2.0.1", "sqlglot==30.22.0"],
  bigquery: [DBT_CORE, "dbt-bigquery==1.12.1", "zetasql==0.1.5", "wasmtime==51.0.0"],
};

const DELTA_VERSION = "4.4.1";
const DELTA_POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>dbtv-gen</groupId><artifactId>delta-jars</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>io.delta</groupId><artifactId>delta-spark_4.2_2.13</artifactId><version>${DELTA_VERSION}</version>
    <exclusions><exclusion><groupId>org.apache.hadoop</groupId><artifactId>*</artifactId></exclusion></exclusions>
  </dependency></dependencies>
</project>`;

/** Beside .venv, or beside the folder that it links to: work trees that share one share these too. */
export const engineVenv = (engine) => `${existsSync(VENV) ? realpathSync(VENV) : VENV}-${engine}`;

export const DELTA_JARS = join(engineVenv("spark"), `delta-${DELTA_VERSION}`);

/** Whether the Java that Spark would start is one that it runs on. */
export function hasJava() {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "java") : "java";
  const { stderr } = spawnSync(java, ["-version"], { encoding: "utf8" });
  return Number(stderr?.match(/version "(\d+)/)?.[1]) >= 17;
}

/** Only Delta's own jars: Spark has the libraries that they depend on. */
function installDelta() {
  if (existsSync(DELTA_JARS) || !succeeds("mvn", ["--version"])) return;
  console.log(`Installing Delta Lake ${DELTA_VERSION} into ${DELTA_JARS}`);
  const cwd = mkdtempSync(`${DELTA_JARS}-new-`);
  try {
    writeFileSync(join(cwd, "pom.xml"), DELTA_POM);
    const copy = [
      "dependency:copy-dependencies",
      "-DincludeGroupIds=io.delta,io.unitycatalog",
      "-DoutputDirectory=jars",
    ];
    run("mvn", ["--quiet", "--batch-mode", ...copy], { cwd });
    renameSync(join(cwd, "jars"), DELTA_JARS);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export const installEngine = (engine) => installPythonPackages(engineVenv(engine), PINS[engine]);

/** Spark is left out where there is no Java, and Delta where there is no Maven. Their tests are then skipped. */
export function installEngines() {
  const engines = hasJava() ? Object.keys(PINS) : ["snowflake", "bigquery"];
  for (const engine of engines) installEngine(engine);
  if (engines.includes("spark")) installDelta();
}
