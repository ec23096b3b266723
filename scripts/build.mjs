// Bundles src/ into dist/. A bundle starts in half the time of the loose packages, and each command is a chunk of its
// own that loads only when called.
import "./generate.mjs";
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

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

rmSync(join(root, "dist"), { recursive: true, force: true });
const options = {
  absWorkingDir: root,
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  alias: { "string-width": "./scripts/lib/ascii-width.mjs" },
  // globby's CommonJS dependencies call require. The name must differ from the one that yargs imports.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module";const require = makeRequire(import.meta.url);',
  },
};
// The library is one file of its own, so that it does not cut the commands' code into more chunks.
const bundles = await Promise.all([
  build({ ...options, entryPoints: { cli: "src/cli/bin.ts" }, splitting: true }),
  build({ ...options, entryPoints: { index: "src/index.ts" } }),
]);
copyFileSync(join(root, "src/library/api.d.ts"), join(root, "dist/index.d.ts"));
const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(root, "dist/THIRD-PARTY-LICENSES.txt"), licences(inputs));
chmodSync(join(root, "dist/cli.js"), 0o755);
