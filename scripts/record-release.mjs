// `node scripts/record-release.mjs COMMIT`: builds a released commit, runs it, and records in test/fixtures/released/COMMIT
// what users may rely on. The tests hold the work tree to each recording there, so they need no git history.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { globbySync } from "globby";
import { buildCommit } from "./lib/commit.mjs";
import { acceptedBy, probe, RELEASED, runCommand, runJson, runProgram } from "./lib/release/observe.mjs";
import { PROJECTS } from "./lib/release/projects.mjs";
import { capture, main, StepError } from "./lib/run.mjs";

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "dbtv-gen-release-")));
const emptyFolder = () => mkdtempSync(join(scratch, "folder-"));

function copyOf(folder) {
  const copy = emptyFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** The release's `main`, commands and codes, which its bundle does not export. Beside it, they find its assets. */
async function loadRelease(checkout) {
  const modules = globbySync(["src/cli/{main,commands}.ts", "src/**/diagnostics/catalogue.ts"], { cwd: checkout });
  const contents = modules.map((path) => `export * from "./${path}";`).join("\n");
  const outfile = join(checkout, "dist/release.js");
  const stdin = { contents, resolveDir: checkout };
  await build({ stdin, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  return import(pathToFileURL(outfile));
}

/** For the flags that refuse the value "a". */
const VALUES = { args: '{"model_names":["a"]}', package: "plain_sql", "technical-columns": "none" };

/** Each spelling of a flag, with each value that it allows. */
function usesOf(name, { alias = [], type, array, choices = [VALUES[name] ?? (array ? "a b" : "a")] }) {
  const spellings = [name, alias].flat().map((word) => (word.length === 1 ? `-${word}` : `--${word}`));
  if (type === "boolean") return spellings;
  return spellings.flatMap((spelling) => choices.map((value) => `${spelling} ${value}`));
}

/** A command line for each use of each flag, with only what else the command or the flag needs. */
function commandLinesOf(command, flags) {
  const firstUse = (name) => usesOf(name, flags[name])[0];
  const required = Object.keys(flags).filter((name) => flags[name].demandOption);
  const start = command.usage.replace(/[<[](\w+)[>\]]/, (_, name) => command.positionals[name].examples?.[0] ?? "a");
  return Object.entries(flags).flatMap(([name, flag]) => {
    const needed = [required, flag.implies ?? []].flat().filter((other) => other !== name);
    return usesOf(name, flag).map((use) => [start, ...needed.map(firstUse), use].join(" "));
  });
}

async function recordCommandLines(release) {
  const ofCommands = release.COMMANDS.flatMap((command) => commandLinesOf(command, release.flagsOf(command)));
  const exitCodes = {};
  for (const line of ["--help", "-h", "help sql", "--version", "completion", ...ofCommands])
    exitCodes[line] = (await runCommand(release.main, emptyFolder(), line)).exitCode;
  return exitCodes;
}

function recordSchemas(checkout) {
  const names = globbySync("schemas/**/*.json", { cwd: checkout }).sort();
  const files = names.map((name) => join(checkout, name));
  return Object.fromEntries(names.map((name) => [name, acceptedBy(join(checkout, name), files)]));
}

function createProject(checkout, { from, copies = {}, files = {} }) {
  const project = from ? copyOf(join(from.startsWith("inputs/") ? RELEASED : checkout, from)) : emptyFolder();
  for (const [path, source] of Object.entries(copies)) cpSync(join(checkout, source), join(project, path));
  for (const [path, text] of Object.entries(files)) write(join(project, path), text);
  return project;
}

/** Runs command lines that must succeed, and returns the paths that they report. */
async function runAll(release, project, lines) {
  const paths = [];
  for (const line of lines) {
    const { exitCode, document } = await runJson(release.main, project, line);
    if (exitCode !== 0) throw new StepError(`Failed: ${line}\n${JSON.stringify(document.diagnostics, null, 2)}`);
    paths.push(...document.files.map(({ path }) => path));
  }
  return [...new Set(paths)].sort();
}

async function recordProject(release, project, { setUp = [], writes, probes }) {
  await runAll(release, project, setUp);
  const read = (path) => [path, readFileSync(join(project, path), "utf8")];
  const schemaFiles = globbySync("models/**/schema.yml", { cwd: project }).map(read);
  const ownSchemaFiles = Object.fromEntries(schemaFiles.filter(([, text]) => !text.includes("dbtv-gen")));
  const generated = await runAll(release, project, writes);
  const results = [];
  for (const asked of probes) results.push({ ...asked, ...(await probe(release.main, copyOf(project), asked)) });
  return { writes, generated, ownSchemaFiles, probes: results };
}

/** A list of texts stands on one line, which keeps the files short. */
function writeJson(file, value) {
  const text = JSON.stringify(value, null, 2).replace(/\[\n(?: *".*\n)+ *\]/g, (list) => list.replace(/\n */g, ""));
  write(file, `${text}\n`);
}

async function record(commit, recording) {
  const checkout = emptyFolder();
  buildCommit(commit, checkout);
  const release = await loadRelease(checkout);
  const projects = {};
  for (const [name, plan] of Object.entries(PROJECTS)) {
    const project = createProject(checkout, plan);
    projects[name] = await recordProject(release, project, plan);
    cpSync(project, join(recording, "projects", name), { recursive: true });
  }
  writeJson(join(recording, "projects.json"), projects);
  writeJson(join(recording, "command-lines.json"), await recordCommandLines(release));
  writeJson(join(recording, "codes.json"), release.CODES);
  writeJson(join(recording, "schemas.json"), recordSchemas(checkout));
  writeJson(join(recording, "exports.json"), Object.keys(await import(pathToFileURL(join(checkout, "dist/index.js")))));
  cpSync(join(checkout, "dist/index.d.ts"), join(recording, "api.d.ts"));
  cpSync(join(RELEASED, "inputs/program.mts"), join(recording, "program.mts"));
  write(join(recording, "program-output.txt"), runProgram({ checkout, recording, folder: emptyFolder() }));
}

await main(async () => {
  try {
    if (!process.argv[2]) throw new StepError("Name the released commit: node scripts/record-release.mjs COMMIT");
    const commit = capture("git", ["rev-parse", "--short=7", `${process.argv[2]}^{commit}`]).trim();
    const recording = emptyFolder();
    await record(commit, recording);
    rmSync(join(RELEASED, commit), { recursive: true, force: true });
    cpSync(recording, join(RELEASED, commit), { recursive: true });
    console.log(`Recorded test/fixtures/released/${commit}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
