import { count } from "../../base/words.ts";
import type { Findings, FoundPackage } from "./findings.ts";

const LABEL_WIDTH = 14;

export function findingsText(
  { project, configs, included, packages, dbt, catalog }: Findings,
  catalogCommand: string,
): string {
  const total = packages.reduce((sum, { models }) => sum + models, 0);
  const sections: [label: string, lines: readonly string[]][] = [
    ["Project", [`${project.name}, in ${project.root}`]],
    ["Model paths", project.modelPaths],
    ["Configs", configs.length > 0 ? configs.map(configLine) : ["none: no dbtvault.yml was found"]],
    ["Included", included],
    ["Package", packages.map(packageLine)],
    ["dbt", [versionLine(dbt)]],
    [
      "schema.yml",
      [`${dbt.testsKey}, with a test's arguments ${dbt.nestsArguments ? "under arguments" : "directly under it"}`],
    ],
    ["Catalog", [catalogLine(catalog, total, catalogCommand)]],
  ];
  const rows = sections.flatMap(([label, lines]) =>
    lines.map((line, i) => (i ? "" : label).padEnd(LABEL_WIDTH) + line),
  );
  return `${rows.join("\n")}\n`;
}

function configLine({ path, models }: Findings["configs"][number]): string {
  return models === null ? path : `${path}: ${count(models, "model")}`;
}

function packageLine({ name, version, models, state, folder }: FoundPackage): string {
  const where = {
    installed: `installed in ${folder}`,
    listed: "listed, but not installed: run dbt deps",
    "not-needed": "which needs no dbt package",
    absent: "not among the project's dbt packages",
  };
  return `${version ? `${name} ${version}` : name} for ${count(models, "model")}, ${where[state]}`;
}

function versionLine({ version, from }: Findings["dbt"]): string {
  if (from === "default") return "the newest, since no dbt_version, artifact or require-dbt-version names one";
  return `${version ?? "the newest"}, according to ${from}`;
}

function catalogLine({ path, state, madeAt, models }: Findings["catalog"], total: number, command: string): string {
  if (state === "found") return `${path}, made ${madeAt}, has ${models} of ${count(total, "model")}`;
  return `${path} ${state === "missing" ? "is missing" : "cannot be read"}: ${command} writes it`;
}
