import { spawn } from "node:child_process";
import type { Environment } from "../dbt/project.ts";

const OPENERS: Record<string, string[]> = { darwin: ["open"], win32: ["rundll32", "url.dll,FileProtocolHandler"] };

/** Has the system's browser, or the one that `BROWSER` names, open an address. It may never answer, so nobody waits. */
export function openBrowser(address: string, env: Environment, onFailure: () => void): void {
  const [program = "xdg-open", ...args] = env.BROWSER ? [env.BROWSER] : (OPENERS[process.platform] ?? []);
  // In a group of its own, so that Ctrl-C does not end the browser too.
  const child = spawn(program, [...args, address], { env, detached: true, stdio: "ignore" });
  child.on("error", onFailure);
  child.on("exit", (code) => code !== 0 && onFailure());
  child.unref();
}
