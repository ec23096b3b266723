import { once } from "node:events";
import { resolve } from "node:path";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { tidyPath } from "../../base/paths.ts";
import { onProgress } from "../../base/progress.ts";
import { errorCode, reasonFor } from "../../base/system-error.ts";
import { routesOf } from "../../commands/diagram/ui/routes.ts";
import { Server } from "../../commands/diagram/ui/server.ts";
import { Session } from "../../commands/diagram/ui/session.ts";
import { loadProject } from "../../dbt/load-project.ts";
import { openBrowser } from "../../output/browser.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { otherCommands } from "../other-commands.ts";

interface UiFlags extends Flags {
  port?: string;
  open?: boolean;
  from?: string[];
}

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function run(flags: UiFlags, host: Host): Promise<Outcome> {
  const { port = "0", projectPath, targetFolder } = flags;
  const misused = usageProblem(flags, port);
  if (misused) return { diagnostics: [diagnostic("bad-command-line", misused)] };
  const request = { cwd: host.cwd, env: host.env, projectPath, targetFolder, package: flags.package };
  const { value: project, diagnostics } = loadProject(request);
  if (!project) return { diagnostics };
  // The page shows what is going on, and a line of progress would stay in the terminal.
  onProgress(undefined);
  const from = flags.from?.map((file) => resolve(host.cwd, tidyPath(file)));
  const session = new Session(project, { ...request, from }, otherCommands(flags));
  const onBug = (error: unknown) => host.stderr.write(`${error instanceof Error ? error.stack : error}\n`);
  const server = new Server(project.name, routesOf(session), onBug);
  const { signal, release } = untilEnded(host);
  try {
    const problems = await session.start(() => server.announceChange());
    if (problems.length > 0) return { diagnostics: problems };
    const address = await server.listen(Number(port));
    announce(address, flags, host);
    if (!signal.aborted) await once(signal, "abort");
    await server.close();
    return { diagnostics: [] };
  } catch (error) {
    if (!errorCode(error)) throw error;
    return { diagnostics: [cannotListen(port, error)] };
  } finally {
    await session.close();
    release();
  }
}

function usageProblem({ json }: UiFlags, port: string): string | undefined {
  if (json) return "ui runs until it is ended, so it has no JSON document to print.";
  return /^\d{1,5}$/.test(port) && Number(port) <= 65535
    ? undefined
    : `--port takes a number from 0 to 65535, not ${port}.`;
}

function untilEnded(host: Host): { signal: AbortSignal; release(): void } {
  if (host.signal) return { signal: host.signal, release: () => {} };
  const controller = new AbortController();
  const end = () => controller.abort();
  for (const name of ENDING_SIGNALS) process.on(name, end);
  const release = () => {
    for (const name of ENDING_SIGNALS) process.off(name, end);
  };
  return { signal: controller.signal, release };
}

function announce(address: string, { open = true }: UiFlags, { env, stdout, stderr }: Host): void {
  stdout.write(`${address}\n`);
  stderr.write("Whoever has this address can edit the project. Ctrl-C stops.\n");
  if (open) openBrowser(address, env, () => stderr.write("No browser could be opened. Open the address yourself.\n"));
}

function cannotListen(port: string, error: unknown): Diagnostic {
  const reason = errorCode(error) === "EADDRINUSE" ? "another program uses it" : reasonFor(error);
  const hint = "Choose another with --port, or leave that flag out for a free one.";
  return diagnostic("cannot-listen", `Port ${port} cannot be used: ${reason}.`, undefined, hint);
}
