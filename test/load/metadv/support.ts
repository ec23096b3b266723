import { readFileSync } from "node:fs";
import { join } from "node:path";
import { project, REPOSITORY } from "../../support/cli.ts";

export const FILE = "models/metadv/metadv.yml";

/** The code blocks of a page of the docs. */
export function blocks(page, language) {
  const text = readFileSync(join(REPOSITORY, "docs", page), "utf8");
  return [...text.matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);
}

/** The example of docs/reference/metadv.md, for the project's package, with more keys under `metadv`. */
export function library(settings = "", files = {}) {
  return project({
    ".dbtignore": "dbtvault.yml\nmetadv.yml\n",
    "models/raw_readers.sql": "select 1",
    "models/raw_loans.sql": "select 1",
    [FILE]: blocks("reference/metadv.md", "yaml")[0].replace("package: plain_sql", settings),
    ...files,
  });
}

/** A project whose one source, `raw`, has these columns, each with its connections. */
export function withColumns(columns, settings = "") {
  const lines = Object.entries(columns).map(([name, target]) => `        - { name: ${name}, target: [${target}] }\n`);
  const text = `metadv:
  rules: { entity_no_source: off, relation_no_sources: off }
  targets:
    - { name: a, description: A. }
    - { name: b, description: B. }
    - { name: ab, type: relation, entities: [a, b] }
    - { name: aa, type: relation, entities: [a, a] }
  sources:
    - name: raw
      columns:
${lines.join("")}  ${settings}\n`;
  return library("", { [FILE]: text, "models/raw.sql": "select 1" });
}

export const role = (relation, entity, index?) =>
  `{ target_name: ${relation}, entity_name: ${entity}${index === undefined ? "" : `, entity_index: ${index}`} }`;

export const places = ({ diagnostics }) =>
  diagnostics.map(({ code, file, line }) => `${code} ${file}${line ? `:${line}` : ""}`);
