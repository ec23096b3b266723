// Fails where src/ imports against its layers or in a circle, or touches the disk or the process where it should not.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { ROOT } from "./lib/run.mjs";

const SOURCE = resolve(process.argv[2] ?? join(ROOT, "src"));

/** A folder may import only from the rows below its own. docs/contributing/architecture.md says what each is for. */
const LAYERS = [
  ["cli"],
  ["library"],
  ["commands"],
  ["changes"],
  ["checks"],
  ["load"],
  ["packages", "templating"],
  ["config", "vault", "output"],
  ["dbt"],
  ["syntax"],
  ["base"],
  ["generated"],
];

/** It holds only types and imports nothing, so the code that hands those types to users may name them. */
const PUBLIC_TYPES = "library/api.js";

const RESERVED = [
  {
    what: "the disk",
    pattern: /from "node:(fs|child_process)/,
    paths: ["base/assets.ts", "config/", "output/", "dbt/"],
  },
  // The writer names its scratch files by process id, and the library defaults to the process's environment.
  { what: "the process", pattern: /\b(process|console)\.[a-z]/, paths: ["cli/", "library/index.ts", "output/"] },
];

const layerOf = (file) => LAYERS.findIndex((row) => row.includes(file.split("/")[0]));

/** Each command is a part of its own, so that none imports another. */
const partOf = (file) => file.split("/", file.startsWith("commands/") ? 2 : 1).join("/");

function readModule(file) {
  const text = readFileSync(join(SOURCE, file), "utf8");
  const paths = [...text.matchAll(/(?:from |import\(|import )"(\.[^"]+)"/g)].map(([, path]) => path);
  return { text, imports: paths.map((path) => posix.join(posix.dirname(file), path)) };
}

function problemsIn(file, { text, imports }) {
  if (layerOf(file) < 0) return ["has no place in LAYERS"];
  const foreign = imports.filter((other) => other !== PUBLIC_TYPES && partOf(other) !== partOf(file));
  const upward = foreign.filter((other) => layerOf(other) <= layerOf(file));
  const forbidden = RESERVED.filter(({ paths }) => !paths.some((path) => file.startsWith(path)));
  return [
    ...upward.map((other) => `imports ${other}, which is not below it`),
    ...forbidden.filter(({ pattern }) => pattern.test(text)).map(({ what }) => `touches ${what}`),
  ];
}

/** Imports of types count too: a reader has to follow them. */
function findCircles(modules) {
  const circles = [];
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const other of modules.get(file)?.imports ?? []) visit(other, [...trail, file]);
  }
  for (const file of modules.keys()) visit(file, []);
  return circles;
}

const files = readdirSync(SOURCE, { recursive: true })
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => file.replaceAll("\\", "/"));
const modules = new Map(files.sort().map((file) => [file, readModule(file)]));
const problems = [
  ...[...modules].flatMap(([file, module]) => problemsIn(file, module).map((problem) => `${file} ${problem}`)),
  ...findCircles(modules).map((circle) => `a circle of imports: ${circle.join(" > ")}`),
];
console.log(problems.length > 0 ? problems.join("\n") : `${files.length} files import in the right direction.`);
process.exitCode = problems.length > 0 ? 1 : 0;
