// Fails where src/ imports against its flow, or touches the disk or the process in a folder that should not.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "./lib/run.mjs";

/** A folder may import only from the rows above its own. docs/architecture.md says what each is for. */
const LAYERS = [
  ["assets.ts", "base", "generated"],
  ["diagnostics", "text"],
  ["yaml"],
  ["project"],
  ["config", "output", "vault"],
  ["packages", "packs", "sources"],
  ["workspace"],
  ["library"],
  ["extending"],
  ["metadv"],
  ["on-demand.ts"],
  ["rules"],
  ["load", "sql"],
  ["debug", "docs", "erd", "import", "rehash", "render"],
  ["diff", "init"],
  ["cli", "index.ts"],
];

const RESERVED = [
  { what: "the disk", pattern: /from "node:(fs|child_process)/, folders: ["assets.ts", "config", "output", "project"] },
  // The writer names its scratch files by process id, and the library defaults to the process's environment.
  { what: "the process", pattern: /\b(process|console)\.[a-z]/, folders: ["cli", "index.ts", "output"] },
];

const layerOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));

function problemsIn(file) {
  const text = readFileSync(join(ROOT, "src", file), "utf8");
  const [folder] = file.split("/");
  if (layerOf(folder) < 0) return [`${folder} has no place in LAYERS`];
  const imported = [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(
    ([, path]) => posix.join(posix.dirname(file), path).split("/")[0],
  );
  return [
    ...imported
      .filter((other) => other !== folder && layerOf(other) >= layerOf(folder))
      .map((other) => `imports ${other}, which is not below it`),
    ...RESERVED.filter(({ pattern, folders }) => pattern.test(text) && !folders.includes(folder)).map(
      ({ what }) => `touches ${what}`,
    ),
  ];
}

const files = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.replaceAll("\\", "/"));
const problems = files.flatMap((file) => problemsIn(file).map((problem) => `src/${file}: ${problem}`));
console.log(problems.length > 0 ? problems.join("\n") : `${files.length} files import in the right direction.`);
process.exitCode = problems.length > 0 ? 1 : 0;
