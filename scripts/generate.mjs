// Fills src/generated/: validators from schemas/, so that ajv's compiler stays off the start-up path; types from the
// same, so that the format is stated once; and the scripts of the diagram's page and the editor's.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { buildSync } from "esbuild";
import { compile } from "json-schema-to-typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const EDITOR_ONLY = "dbtvault";

const schemas = new Map(
  readdirSync(join(root, "schemas"), { recursive: true })
    .filter((file) => file.endsWith(".json"))
    .map((file) => file.replaceAll("\\", "/").replace(/\.json$/, ""))
    .filter((name) => name !== EDITOR_ONLY)
    .sort()
    .map((name) => [name, JSON.parse(readFileSync(join(root, "schemas", `${name}.json`), "utf8"))]),
);
const typed = [...schemas].filter(([, schema]) => schema.type);
const typeName = (name) => name.replace(/(?:^|[^a-z0-9]+)(.)/g, (_, letter) => letter.toUpperCase());

function write(file, text) {
  const path = join(root, "src/generated", file);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/**
 * Compiling the schemas here and not at run time saves 28% of `sql`'s CPU time on 30 models, and 13% on 1,000.
 * Each gets its own module, because a run needs few of them. That saves only 4%, but on 10,000 models as on 30.
 */
function writeValidators() {
  const ajv = new Ajv({
    code: { source: true },
    allErrors: true,
    inlineRefs: false,
    verbose: true,
    messages: false,
    strictTypes: false,
  });
  for (const [name, schema] of schemas) ajv.addSchema(schema, `${name}.json`);
  for (const [name] of typed) {
    const code = standalone(ajv, ajv.getSchema(`${name}.json`));
    // The package ships without ajv. Lengths are only ever compared with 1, so code units will do.
    write(
      `assets/validators/${name}.cjs`,
      code.replaceAll('require("ajv/dist/runtime/ucs2length").default', "(text) => text.length"),
    );
  }
}

function keyLists() {
  const lists = typed.map(([name, { properties = {}, definitions }]) => [
    name,
    { keys: Object.keys(properties), required: definitions?.complete?.required ?? [] },
  ]);
  return `export const SCHEMA_KEYS = ${JSON.stringify(Object.fromEntries(lists))};\n`;
}

/** The type generator names types after titles and references, so those are filled in or left out first. */
function inlined(node, name) {
  if (Array.isArray(node)) return node.map((item) => inlined(item, name));
  if (typeof node !== "object" || node === null) return node;
  if (node.$ref) {
    const [file, pointer = ""] = node.$ref.split("#");
    const other = file ? posix.join(posix.dirname(name), file).replace(/\.json$/, "") : name;
    const steps = pointer.split("/").slice(1);
    return inlined(
      steps.reduce((at, key) => at[key], schemas.get(other)),
      other,
    );
  }
  const isProse = (key, value) => ["title", "description"].includes(key) && typeof value === "string";
  const kept = Object.entries(node).filter(
    ([key, value]) => !isProse(key, value) && !["definitions", "if", "then", "else"].includes(key),
  );
  return Object.fromEntries(kept.map(([key, value]) => [key, inlined(value, name)]));
}

async function types() {
  const options = { bannerComment: "", format: false, ignoreMinAndMaxItems: true };
  const parts = [];
  for (const [name, schema] of typed) parts.push(await compile(inlined(schema, name), typeName(name), options));
  const byName = typed.map(([name]) => `  "${name}": ${typeName(name)};`);
  return `${parts.join("\n")}\nexport interface SchemaTypes {\n${byName.join("\n")}\n}\n`;
}

/** The files that the pages' scripts are made of. */
export const pageInputs = [];

function pageScript(entry) {
  const options = { bundle: true, minify: true, write: false, target: "es2023", legalComments: "eof" };
  const entryPoints = [join("src/commands/diagram", entry)];
  const { outputFiles, metafile } = buildSync({ ...options, absWorkingDir: root, metafile: true, entryPoints });
  pageInputs.push(...Object.keys(metafile.inputs));
  return outputFiles[0].text;
}

writeValidators();
write("schema-keys.ts", keyLists());
write("types.d.ts", await types());
write("assets/erd-page.js", pageScript("page/main.ts"));
write("assets/ui-page.js", pageScript("ui/page/main.tsx"));
