import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { npm, ROOT, run, StepError, succeeds } from "./run.mjs";

export const VENV = join(ROOT, ".venv");

/** One dbt for each older dialect of schema.yml. Like `NEW_DBTS`, they are installed only where OTHER_DBT is set. */
export const OLD_DBTS = [
  { version: "1.7", pins: ["dbt-core==1.7.20", "dbt-postgres==1.7.20"], venv: `${VENV}-dbt-1.7` },
  { version: "1.9", pins: ["dbt-core==1.9.11", "dbt-postgres==1.9.1"], venv: `${VENV}-dbt-1.9` },
];

/**
 * The last releases that install from wheels alone: later ones download a binary while they install. dbt 2 would also
 * download its DuckDB driver, so that comes from an npm package.
 */
export const NEW_DBTS = [
  {
    version: "1.12",
    adapter: "postgres",
    pins: ["dbt-core==1.12.0", "dbt-core-experimental-parser==2.0.0a4", "dbt-postgres==1.11.0"],
    venv: `${VENV}-dbt-1.12`,
  },
  {
    version: "2.0",
    adapter: "duckdb",
    pins: ["dbt-core==2.0.0a4"],
    driver: "@duckdb/node-bindings@1.5.6-r.1",
    venv: `${VENV}-dbt-2.0`,
  },
];

/** Where an environment's `driver` has put DuckDB's library. */
export const driverFolder = (venv) =>
  join(venv, "node_modules/@duckdb", `node-bindings-${process.platform}-${process.arch}`);

export function installDriver(venv, driver) {
  if (existsSync(driverFolder(venv))) return;
  npm(["install", "--prefix", realpathSync(venv), "--ignore-scripts", "--no-audit", "--no-fund", driver]);
}

/** A developer's own dbt and Postgres settings must not lead a script or test to their project or server. */
export const DBT_ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(DBT_|PG)/.test(name))),
  DBT_SEND_ANONYMOUS_USAGE_STATS: "false",
  DBT_DISABLE_VERSION_CHECK: "1",
  DO_NOT_TRACK: "1",
  PYTHONUTF8: "1",
};

const SYSTEM_PYTHONS = ["python3", "python", "python3.13", "python3.12", "python3.11", "python3.10"];
const CAN_HOST_DBT = "import sys, ensurepip, venv; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 13))";
const HAS_PINS = `
import sys
from importlib.metadata import version
sys.exit(any(version(name) != wanted for name, wanted in (pin.split("==") for pin in sys.argv[1:])))`;

/** The path of a program, such as `python` or `dbt`, in a Python environment. */
export function venvProgram(name, venv = VENV) {
  return process.platform === "win32" ? join(venv, "Scripts", `${name}.exe`) : join(venv, "bin", name);
}

/** The `name==version` lines of a requirements file. */
function readPins(file) {
  return readFileSync(join(ROOT, file), "utf8").match(/^[\w.-]+==\S+/gm);
}

/** For building and installing the wheel, which takes any recent Python. */
export function pythonWithPip() {
  const python = [...SYSTEM_PYTHONS, venvProgram("python")].find((name) => succeeds(name, ["-c", "import pip"]));
  if (!python) throw new StepError("This needs Python 3.9 or later with pip (on Debian and Ubuntu: python3-pip).");
  return python;
}

function createEnvironment(venv) {
  const python = SYSTEM_PYTHONS.find((name) => succeeds(name, ["-c", CAN_HOST_DBT]));
  if (!python) {
    throw new StepError("dbt needs Python 3.10 to 3.13 with its venv module (on Debian and Ubuntu: python3-venv).");
  }
  run(python, ["-m", "venv", venv]);
}

/** uv takes seconds where pip takes a minute, but it does not read pip's settings, so pip is the fallback. */
function install(python, pins) {
  const pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  const uv = ["-m", "uv", "pip", "install", "--compile-bytecode", "--python", python];
  if (succeeds(python, [...pip, "uv"]) && succeeds(python, [...uv, ...pins])) return;
  run(python, [...pip, ...pins]);
}

/** Makes sure that a Python environment holds the pinned packages. One that exists is only ever added to. */
export function installPythonPackages(venv = VENV, pins = readPins("requirements.txt")) {
  const python = venvProgram("python", venv);
  if (succeeds(python, ["-c", HAS_PINS, ...pins])) return;
  console.log(`Installing ${pins.join(", ")} into ${venv}`);
  if (!succeeds(python, ["-m", "pip", "--version"])) createEnvironment(venv);
  install(python, pins);
}
