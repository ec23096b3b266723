import { execFileSync } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import { main } from "../../src/cli/main.ts";

/** Three tables of a shop as a data dictionary: an order refers to a customer twice. */
export const DICTIONARY = `TABLE_SCHEMA,TABLE_NAME,COLUMN_NAME,DATA_TYPE,IS_NULLABLE,IS_PRIMARY_KEY
crm,customers,id,integer,NO,YES
crm,customers,name,text,YES,NO
crm,customers,phone,text,YES,NO
crm,orders,id,integer,NO,YES
crm,orders,customer_id,integer,NO,NO
crm,orders,payer_id,integer,NO,NO
crm,orders,status,text,YES,NO
crm,leads,lead_no,integer,NO,YES
crm,leads,Full Name,text,YES,NO
`;

export function commit(root) {
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: root });
  git("init", "-q");
  git("add", "-A");
  git("commit", "-qm", "loaded");
}

/** Runs `dbtv-gen ui` in this process until the test ends, and talks to it as its page does. */
export async function startUi({ root }, ...args) {
  const stopper = new AbortController();
  let [print, errors] = [undefined, ""];
  const printed = new Promise((resolve) => (print = resolve));
  const streams = { stdout: { write: print }, stderr: { write: (text) => (errors += text) } };
  const env = { DBTV_GEN_DEBUG: "1", PATH: process.env.PATH };
  const ended = main(["ui", "--no-open", ...args], { cwd: root, env, signal: stopper.signal, ...streams });
  const stop = () => {
    stopper.abort();
    return ended;
  };
  onTestFinished(stop);
  const first = await Promise.race([printed, ended]);
  if (typeof first !== "string") throw new Error(errors);
  const address = new URL(first);
  const request = async (path, body) => {
    const headers = {
      authorization: `Bearer ${address.searchParams.get("token")}`,
      "content-type": "application/json",
    };
    const response = await fetch(new URL(`/api/${path}`, address), {
      headers,
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
    if (response.status === 500) throw new Error(errors);
    return response.json();
  };
  const preview = (action, values = {}) => request("preview", { action, values });
  /** Reviews and saves an edit, which must succeed. */
  const edit = async (action, values, migrate) => {
    const reviewed = await preview(action, values);
    expect(reviewed.refusals).toEqual([]);
    expect(await request("save", { id: reviewed.id, migrate })).toMatchObject({ isDone: true, findings: [] });
    return reviewed;
  };
  const undo = async () => request("undo", { id: (await request("state")).undo.id });
  return { address, request, preview, edit, undo, stop };
}
