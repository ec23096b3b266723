// Compiles the examples of docs/reference/library.md against the packed package, and runs them.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { installPacked } from "../../scripts/lib/packed.mjs";
import { ROOT } from "../../scripts/lib/run.mjs";
import { blocks } from "../load/metadv/support.ts";
import { run, scratchFolder, succeeded } from "./support/index.ts";

let user: string;
const node = async (...args) => succeeded(args.join(" "), await run(process.execPath, args, { cwd: user }));

beforeAll(async () => {
  user = installPacked(scratchFolder());
  const examples = blocks("reference/library.md", "ts");
  for (const [i, code] of examples.entries()) writeFileSync(join(user, `example${i}.mts`), code);
  mkdirSync(join(user, "shop/models"), { recursive: true });
  const files = {
    "dbt_project.yml": "name: shop\n",
    ".dbtignore": "metadv.yml\n",
    "models/metadv.yml": blocks("reference/metadv.md", "yaml")[0],
    "models/raw_readers.sql": "select 1",
    "models/raw_loans.sql": "select 1",
  };
  for (const [path, text] of Object.entries(files)) writeFileSync(join(user, "shop", path), text);
  const flags = ["--strict", "--module", "nodenext", "--target", "es2023"];
  await node(join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, ...examples.map((_, i) => `example${i}.mts`));
}, 300_000);

test("the examples read the vault and write its files, and the library itself prints nothing", async () => {
  expect(await node("example0.mjs")).toMatchObject({
    stdout: "hub_reader has the key reader_hk\nhub_book has the key book_hk\nnote case-blind-default\n",
    stderr: "",
  });
  expect(await node("example1.mjs")).toMatchObject({ stdout: "true 9 created\ntrue 5 created\n", stderr: "" });
  await node("node_modules/dbtv-gen/dist/cli.js", "sql", "--check", "--strict", "--project-path", "shop");
});

test("it exports five functions, and no file of its bundle", async () => {
  const script = `console.log(Object.keys(await import("dbtv-gen")).join());
    await import("dbtv-gen/dist/cli.js").catch(({ code }) => console.log(code));`;
  expect((await node("--input-type=module", "-e", script)).stdout).toBe(
    "applyPlan,loadProject,planDocs,planSql,validate\nERR_PACKAGE_PATH_NOT_EXPORTED\n",
  );
});
