// How a version of dbtv-gen is observed. The recorder uses this on a release, and the tests on the work tree.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { capture, node, ROOT } from "../run.mjs";

export const RELEASED = join(ROOT, "test/fixtures/released");

const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1", DBTV_GEN_DEBUG: "1" };

/** Runs a command line through a version's `main`. `--watch` ends at once. */
export async function runCommand(main, cwd, line) {
  let stdout = "";
  const exitCode = await main(line.split(" "), {
    cwd,
    env: { ...ENV, DBT_PROJECT_DIR: cwd },
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: () => {} },
    signal: AbortSignal.abort(),
  });
  return { exitCode, stdout };
}

export async function runJson(main, cwd, line) {
  const { exitCode, stdout } = await runCommand(main, cwd, `${line} --json`);
  return { exitCode, document: JSON.parse(stdout) };
}

export function commitAll(cwd) {
  const git = (...args) => capture("git", args, { cwd, env: ENV });
  git("init", "--quiet", "--template=");
  git("add", "--all");
  git("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message", "Loaded");
}

function editFile(project, [path, from, to]) {
  const text = readFileSync(join(project, path), "utf8");
  if (!text.includes(from)) throw new Error(`${path} does not hold ${from}`);
  writeFileSync(join(project, path), text.replace(from, to));
}

/** What a script sees of a command line, run in a project after an optional edit. */
export async function probe(main, project, { line, edit }) {
  if (line.startsWith("diff")) commitAll(project);
  if (edit) editFile(project, edit);
  const { exitCode, document } = await runJson(main, project, line);
  const problems = document.diagnostics.filter(({ severity }) => severity !== "note");
  return {
    exitCode,
    codes: [...new Set(problems.map(({ code }) => code))],
    keys: [...new Set(keysOf(document, "$"))].sort(),
  };
}

/** Each path in a JSON value with its type, such as `$.files[].path: string`. */
function keysOf(value, path) {
  if (value === null) return [`${path}: null`];
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => keysOf(item, `${path}[]`))];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  return [`${path}: object`, ...Object.entries(value).flatMap(([key, item]) => keysOf(item, `${path}.${key}`))];
}

/**
 * The keys, types and listed values that a JSON Schema accepts, by their path in the data, so that the schema may be
 * rearranged. A reference to one of the files in `stopAt` is not followed.
 */
export function acceptedBy(schemaFile, stopAt = []) {
  function* referred(reference, file, path, open) {
    const [name, pointer = ""] = reference.split("#");
    const target = name ? join(dirname(file), name) : file;
    const id = `${target}#${pointer}`;
    if (open.includes(id) || (!pointer && open.length > 0 && stopAt.includes(target))) return;
    const whole = JSON.parse(readFileSync(target, "utf8"));
    const steps = pointer.split("/").slice(1);
    const schema = steps.reduce((parent, step) => parent[step], whole);
    yield* accepted(schema, target, path, [...open, id]);
  }

  function* accepted(schema, file, path, open) {
    if (typeof schema !== "object") return;
    if (schema.$ref) yield* referred(schema.$ref, file, path, open);
    for (const type of [schema.type ?? []].flat()) yield `${path}: ${type}`;
    for (const value of schema.enum ?? []) yield `${path} = ${value}`;
    for (const [key, child] of Object.entries(schema.properties ?? {})) {
      yield `${path}.${key}`;
      yield* accepted(child, file, `${path}.${key}`, open);
    }
    yield* accepted(schema.additionalProperties, file, `${path}.*`, open);
    yield* accepted(schema.items, file, `${path}[]`, open);
    const branches = [schema.allOf, schema.anyOf, schema.oneOf, schema.then, schema.else].flat();
    for (const branch of branches) yield* accepted(branch, file, path, open);
  }

  return [...new Set(referred("#", schemaFile, "$", []))].sort();
}

/** Compiles a user's program and `otherFiles` in `folder`, against a built checkout. Returns what the program prints. */
export function runProgram({ checkout, recording, folder, otherFiles = [] }) {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(checkout, join(folder, "node_modules/dbtv-gen"), "junction");
  cpSync(join(recording, "program.mts"), join(folder, "program.mts"));
  cpSync(join(recording, "projects/ferry"), join(folder, "ferry"), { recursive: true });
  const options = { cwd: folder, stdio: "pipe" };
  const flags = ["--strict", "--module", "nodenext", "--target", "es2023"];
  node([join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, "program.mts", ...otherFiles], options);
  return node(["program.mjs", "ferry"], options);
}
