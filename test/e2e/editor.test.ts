// The schemas as an editor meets them: through the real YAML language server.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { project, REPOSITORY, shop } from "../support/cli.ts";

const SCHEMAS = join(REPOSITORY, "schemas");
let server, connection;
let opened = 0;
const waiting = new Map();

beforeAll(async () => {
  server = spawn(process.execPath, [
    join(REPOSITORY, "node_modules/yaml-language-server/bin/yaml-language-server"),
    "--stdio",
  ]);
  connection = createMessageConnection(server.stdout, server.stdin);
  const yaml = {
    validate: true,
    completion: true,
    hover: true,
    schemaStore: { enable: false },
    kubernetesCRDStore: { enable: false },
    customTags: ["!include scalar"],
  };
  connection.onRequest("workspace/configuration", ({ items }) =>
    items.map(({ section }) => (section === "yaml" ? yaml : {})),
  );
  connection.onRequest(() => null);
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: null,
    capabilities: { workspace: { configuration: true } },
  });
  await connection.sendNotification("initialized", {});
});

afterAll(() => {
  connection.dispose();
  server.kill();
});

async function open(folder, schema, body) {
  const uri = pathToFileURL(join(folder, `${opened++}.dbtvault.yml`)).href;
  const problems = new Promise((resolve) => waiting.set(uri, resolve));
  const text = `# yaml-language-server: $schema=${schema}\n${body}`;
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "yaml", version: 1, text },
  });
  const ask = (method, line, character) =>
    connection.sendRequest(method, { textDocument: { uri }, position: { line, character } });
  return { problems: (await problems).map(({ message }) => message), ask };
}

const model = (type, rest) =>
  `dbtvault:\n  models:\n    - name: a\n      model_type: ${type}\n      dbtvault_arguments:\n        ${rest}`;

describe.each(["the package's schemas", "the copy that init writes"])("%s", (which) => {
  async function edit(body) {
    const subject = project();
    await subject.run("init");
    return open(
      subject.root,
      which.includes("init") ? ".dbtv-gen/dbtvault.schema.json" : join(SCHEMAS, "dbtvault.json"),
      body,
    );
  }

  test("accept the shop vault", async () => {
    for (const [path, text] of Object.entries(shop().files()).filter(([file]) => /(^|\/)dbtvault\.yml$/.test(file))) {
      expect({ path, problems: (await edit(text)).problems }).toEqual({ path, problems: [] });
    }
  });

  test("mark an argument of another type", async () => {
    expect((await edit(model("sat", "src_nk: A"))).problems).toEqual([expect.stringContaining("src_nk")]);
  });

  test("complete the arguments of the model's type, and explain them", async () => {
    const { ask } = await edit(model("ma_sat", "src_pk: A\n        "));
    const labels = (await ask("textDocument/completion", 7, 8)).items.map(({ label }) => label);
    expect(labels).toContain("src_cdk");
    expect(labels).not.toContain("src_nk");
    expect((await ask("textDocument/hover", 6, 10)).contents.value).toContain("hash key of its hub or link");
  });
});

test("every key of every schema has a description", () => {
  const bare = [];
  const visit = (node, where) => {
    for (const [key, value] of Object.entries(node.properties ?? {}))
      if (!value.description && !value.$ref) bare.push(`${where}.${key}`);
    const nested = Object.entries(node).filter(
      ([key, value]) => value && typeof value === "object" && !["if", "not", "examples"].includes(key),
    );
    for (const [key, value] of nested) {
      for (const child of key === "properties" ? Object.values(value) : [value]) visit(child, `${where}.${key}`);
    }
  };
  for (const file of readdirSync(SCHEMAS, { recursive: true }).filter((name) => name.endsWith(".json"))) {
    visit(JSON.parse(readFileSync(join(SCHEMAS, file), "utf8")), file);
  }
  expect(bare).toEqual([]);
});
