// `npm run wheel [-- FOLDER]`: builds the package for pip, into the checkout or that folder.
import { resolve } from "node:path";
import { pythonWithPip } from "./lib/python.mjs";
import { main, ROOT, run } from "./lib/run.mjs";

await main(() => {
  const [folder = ROOT] = process.argv.slice(2);
  const args = ["-m", "pip", "wheel", "--disable-pip-version-check", "--no-deps", "--wheel-dir", resolve(folder), ROOT];
  run(pythonWithPip(), args, { env: { ...process.env, DBTV_GEN_NODE: process.execPath } });
});
