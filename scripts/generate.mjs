// Fills src/generated/: validators from schemas/, so that ajv's compiler stays off the start-up path; types from the
// same, so that the format is stated once; and the script of the diagram's page, as text.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { buildSync } from "esbuild";
import { compile } from "json-schema-to-typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const EDITOR_ONLY = "dbtvault";
/** Few projects need these, so each gets a module of its own, which loads only with the code that uses it. */
const ON_DEMAND = ["metadv", "pack"];

const schemas = new Map(
  readdirSync(join(root, "schemas"), { recursive: true })
    .filter((file) => file.endsWith(".json"))
    .map((file) => file.replaceAll("\\", "/").replace(/\.json$/, ""))
    .filter((name) => name !== EDITOR_ONLY)
    .sort()
    .map((name) => [name, JSON.parse(readFileSync(join(root, "schemas", `${name}.json`), "utf8"))]),
);
const typed = [...schemas].filter(([, schema]) => schema.type);
const checked = typed.filter(([name]) => !ON_DEMAND.includes(name));
const typeName = (name) => name.replace(/(?:^|[^a-z0-9]+)(.)/g, (_, letter) => letter.toUpperCase());

function write(file, text) {
  mkdirSync(join(root, "src/generated"), { recursive: true });
  writeFileSync(join(root, "src/generated", file), text);
}

function compiled(names) {
  const code = { source: true, esm: true };
  const ajv = new Ajv({ code, allErrors: true, inlineRefs: false, verbose: true, messages: false, strictTypes: false });
  for (const [name, schema] of schemas) ajv.addSchema(schema, `${name}.json`);
  const exports = Object.fromEntries(names.map((name) => [typeName(name), `${name}.json`]));
  // Lengths are only ever compared with 1, so code units will do, and ajv's CommonJS helper is not needed.
  return standalone(ajv, exports).replaceAll('require("ajv/dist/runtime/ucs2length").default', "(text) => text.length");
}

function validators() {
  const functions = compiled(checked.map(([name]) => name));
  const entries = checked.map(([name, schema]) => {
    const keys = JSON.stringify(Object.keys(schema.properties ?? {}));
    const required = JSON.stringify(schema.definitions?.complete?.required ?? []);
    return `  "${name}": { validate: ${typeName(name)}, keys: ${keys}, required: ${required} },`;
  });
  return `${functions}\nexport const SCHEMAS = {\n${entries.join("\n")}\n};\n`;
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
  const byName = checked.map(([name]) => `  "${name}": ${typeName(name)};`);
  return `${parts.join("\n")}\nexport interface SchemaTypes {\n${byName.join("\n")}\n}\n`;
}

function pageScript() {
  const options = { bundle: true, minify: true, write: false, target: "es2023", legalComments: "eof" };
  const [{ text }] = buildSync({ ...options, entryPoints: [join(root, "src/erd/page/main.ts")] }).outputFiles;
  return `export const PAGE_SCRIPT = ${JSON.stringify(text)};\n`;
}

write("erd-page.js", pageScript());
write("erd-page.d.ts", "export declare const PAGE_SCRIPT: string;\n");
write("validators.js", validators());
write("types.d.ts", await types());
write(
  "validators.d.ts",
  `import type { ValidateFunction } from "ajv";
import type { SchemaTypes } from "./types.js";
export declare const SCHEMAS: Record<keyof SchemaTypes, { validate: ValidateFunction; keys: string[]; required: string[] }>;
`,
);
for (const name of ON_DEMAND.filter((known) => schemas.has(known))) {
  write(`${name}.js`, `${compiled([name])}\nexport { ${typeName(name)} as validate };\n`);
  write(`${name}.d.ts`, 'export declare const validate: import("ajv").ValidateFunction;\n');
}
