import { request } from "node:http";
import { describe, expect, test, vi } from "vitest";
import { main } from "../../../src/cli/main.ts";
import { startUi } from "../../support/ui.ts";
import { projectWithRaw, stages } from "../../support/vault.ts";

const vault = () => projectWithRaw({ "models/dbtvault.yml": stages("secret_stage") });

/** `fetch` would tidy the path, and refuse to set the host. */
function raw({ hostname, port }, path, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const sent = request({ hostname, port, path, method: body ? "POST" : "GET", ...options }, async (response) => {
      const text = (await response.toArray()).join("");
      resolve({ status: response.statusCode, headers: response.headers, text });
    });
    sent.on("error", reject).end(body);
  });
}

test("only a request with the token, from the page's own host and origin, reads or writes", async () => {
  const folder = vault();
  const ui = await startUi(folder);
  const { address } = ui;
  expect(address.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{43}$/);
  const { id } = await ui.preview("describe", { model: "secret_stage", text: "new" });
  const before = folder.files();
  const good = { authorization: `Bearer ${address.searchParams.get("token")}`, "content-type": "application/json" };
  const senders = [
    [401, { "content-type": "application/json" }],
    [401, { ...good, authorization: "Bearer wrong" }],
    [403, { ...good, origin: "http://other.example" }],
    [403, { ...good, origin: "null" }],
    [403, { ...good, origin: "http://127.0.0.1:1" }],
    [403, { ...good, host: `other.example:${address.port}` }],
  ];
  for (const [status, headers] of senders) {
    for (const [path, body] of [["/"], ["/api/state"], ["/api/events"], ["/api/save", JSON.stringify({ id })]]) {
      const answer = await raw(address, path, { headers, body });
      expect([path, answer.status]).toEqual([path, status]);
      expect(answer.text).not.toMatch(/secret_stage|demo/);
    }
  }
  expect(folder.files()).toEqual(before);
  const saved = await raw(address, "/api/save", {
    headers: { ...good, origin: address.origin },
    body: JSON.stringify({ id }),
  });
  expect(JSON.parse(saved.text).isDone).toBe(true);
});

test("it serves no file, bounds a request, and refuses one that is malformed", async () => {
  const { address } = await startUi(vault());
  const post = (body, headers = {}) => ({ body, headers: { "content-type": "application/json", ...headers } });
  const large = JSON.stringify({ action: "x".repeat(300_000) });
  const cases = [
    ["/dbt_project.yml", {}, 404],
    ["/api/../models/dbtvault.yml", {}, 404],
    ["/api/constructor", {}, 404],
    ["/api/save", {}, 405],
    ["/api/form", post("{}", { "content-type": "text/plain" }), 415],
    ["/api/form", post(large), 413],
    ["/api/form", post(large, { "transfer-encoding": "chunked" }), 413],
    ["/api/form", post("[1"), 400],
    ["/api/form", post('{"action":"toString"}'), 400],
    ["/api/preview", post('{"action":"describe","values":{"model":{}}}'), 400],
    ["/api/undo", post('{"id":1}'), 400],
  ];
  for (const [path, options, status] of cases)
    expect([path, (await raw(address, path + address.search, options)).status]).toEqual([path, status]);
  const { headers } = await raw(address, `/${address.search}`);
  expect(headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'sha256-[^']+'; style-src 'sha256-/,
  );
});

describe("the command", () => {
  test("ends with 0, and frees its port", async () => {
    const folder = vault();
    const first = await startUi(folder);
    const { port } = first.address;
    const refused = await folder.run("ui", "--no-open", "--port", port);
    expect([refused.code, refused.stdout]).toEqual([1, ""]);
    expect(refused.stderr).toContain(`Port ${port} cannot be used: another program uses it.`);
    expect(await first.stop()).toBe(0);
    expect((await startUi(folder, "--port", port)).address.port).toBe(port);
  });

  test.each([
    [["--port", "http"], 2, "--port takes a number"],
    [["--package", "other"], 2, "is not a package"],
    [["--from", "missing.csv"], 1, "missing.csv does not exist"],
  ])("refuses %j", async (args, code, message) => {
    const result = await vault().run("ui", "--no-open", ...args);
    expect([result.code, result.stderr]).toEqual([code, expect.stringContaining(message)]);
  });

  test("runs on where no browser can be opened", async () => {
    const [stopper, write] = [new AbortController(), vi.fn()];
    const { root } = vault();
    const env = { BROWSER: `${root}/no-such-browser` };
    const ended = main(["ui"], { cwd: root, env, signal: stopper.signal, stdout: { write }, stderr: { write } });
    await vi.waitFor(() => expect(write).toHaveBeenCalledWith(expect.stringContaining("No browser")), 20_000);
    stopper.abort();
    expect(await ended).toBe(0);
  });
});
