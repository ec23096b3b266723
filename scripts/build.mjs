// Bundles src/ into dist/. A bundle starts in half the time of the loose packages, and each command is a chunk of its
// own that loads only when called.
// A start-up trick stays only while it saves 5% of a run. The savings below are medians of the user and system CPU time
// of `sql` on the bench project, with and without the trick in turn, on Node 20 unless stated.
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { pageInputs } from "./generate.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * These get a bundle without the other commands, which would cut their code into thirty chunks.
 * That saves 7% on 30 models, and 1% on 1,000.
 */
const ON_SAVE = ["sql", "validate"];

/** The licences of the bundled packages ask to travel with their code. */
function licences(inputs) {
  const folders = new Set(
    inputs.map((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), "utf8") : ""}`;
  });
  return notices.join("\n----------\n\n");
}

/**
 * js-yaml builds its parser's state with a spread, which on Node 20 gives it a new shape for every file.
 * Compiling the spread away saves 9% on 1,000 models, but only 1% on 30, and 2% on 1,000 with Node 22.
 */
const jsYamlWithoutSpread = {
  name: "js-yaml-without-spread",
  setup: ({ onLoad }) =>
    onLoad({ filter: /js-yaml\.mjs$/ }, async ({ path }) => {
      const { code } = await transform(readFileSync(path, "utf8"), { supported: { "object-rest-spread": false } });
      return { contents: code };
    }),
};

rmSync(join(root, "dist"), { recursive: true, force: true });
const options = {
  absWorkingDir: root,
  outdir: "dist/lib",
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  minify: true,
  metafile: true,
  alias: { "string-width": "./scripts/lib/ascii-width.mjs" },
  plugins: [jsYamlWithoutSpread],
  // CommonJS packages call require. The name must differ from the one that yargs imports.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module";const require = makeRequire(import.meta.url);',
  },
};
const others = readdirSync(join(root, "src/cli/commands")).filter((file) => !ON_SAVE.includes(file.replace(".ts", "")));
const bundles = await Promise.all([
  build({ ...options, entryPoints: { commands: "src/cli/bin.ts" }, splitting: true }),
  build({
    ...options,
    entryPoints: { "on-save": "src/cli/bin.ts" },
    splitting: true,
    external: others.map((file) => `./commands/${file}`),
  }),
  build({ ...options, entryPoints: { index: "src/library/index.ts", "write-thread": "src/output/write-thread.ts" } }),
]);
const choice = `${JSON.stringify(ON_SAVE)}.includes(process.argv[2]) ? "./lib/on-save.js" : "./lib/commands.js"`;
// From version 22, Node can keep the compiled code for the next run, which saves 13% on 30 models and nothing on 1,000.
const start = ['import module from "node:module";', "module.enableCompileCache?.();", `await import(${choice});`];
writeFileSync(join(root, "dist/cli.js"), `#!/usr/bin/env node\n${start.join("\n")}\n`);
writeFileSync(join(root, "dist/index.js"), 'export * from "./lib/index.js";\n');
cpSync(join(root, "src/generated/assets"), join(root, "dist/generated/assets"), { recursive: true });
cpSync(join(root, "src/library/api.d.ts"), join(root, "dist/index.d.ts"));
const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), licences([...inputs, ...pageInputs]));
chmodSync(join(root, "dist/cli.js"), 0o755);
