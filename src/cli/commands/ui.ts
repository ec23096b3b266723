import { once } from "node:events";
import { resolve } from "node:path";
import { type Diagnostic, diagnostic, type Result } from "../../base/diagnostics/diagnostic.ts";
import { tidyPath } from "../../base/paths.ts";
import { onProgress } from "../../base/progress.ts";
import { errorCode, reasonFor } from "../../base/system-error.ts";
import { routesOf } from "../../commands/diagram/ui/routes.ts";
import { Server } from "../../commands/diagram/ui/server.ts";
import { type OtherCommands, Session } from "../../commands/diagram/ui/session.ts";
import { judgeChanges } from "../../commands/diff/verdicts/index.ts";
import { planDocs } from "../../commands/docs/plan.ts";
import { usesDocs } from "../../commands/migrate/afterwards.ts";
import { planMigration } from "../../commands/migrate/plan.ts";
import { planSql } from "../../commands/sql/plan.ts";
import { loadProject } from "../../dbt/load-project.ts";
import { packagesAfterDeps } from "../../dbt/packages.ts";
import { loadVault } from "../../load/load.ts";
import type { Workspace } from "../../load/workspace.ts";
import { openBrowser } from "../../output/browser.ts";
import type { Plan } from "../../output/plan.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { generate } from "../generate.ts";
import { planSince, withModels } from "./migrate.ts";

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

function otherCommands({ projectPath, targetFolder, package: name }: UiFlags): OtherCommands {
  const flags = { projectPath, targetFolder, package: name };
  return {
    validate: async (loaded) => (await generate(loaded, { dryRun: true }, { checksHandWritten: true })).diagnostics,
    judge: judgeChanges,
    outlineMigration: (comparison, uncommitted) => planMigration(comparison, { ref: "HEAD", uncommitted }, false),
    generate: planGenerated,
    migrate: (workspace) => planMigrated(workspace, flags),
  };
}

/** What `sql` writes, and in a project that uses it, what `docs` does. */
async function planGenerated(workspace: Workspace, changing: ReadonlySet<string>): Promise<Result<Plan>> {
  const sql = await planSql(workspace);
  if (!sql.value || !usesDocs(workspace.project)) return sql;
  const docs = planDocs(workspace, { names: [], changing });
  const files = new Map([...(docs.value?.files ?? []), ...sql.value.files].map((file) => [file.path, file]));
  return {
    value: { ...sql.value, files: [...files.values()] },
    diagnostics: [...sql.diagnostics, ...docs.diagnostics],
  };
}

async function planMigrated({ project }: Workspace, flags: Flags): Promise<Result<Plan>> {
  const loaded = await loadVault({ ...project, packages: packagesAfterDeps(project) }, { package: flags.package });
  if (!loaded.value) return { diagnostics: loaded.diagnostics };
  const { value: planned, diagnostics } = await planSince("HEAD", loaded.value, flags);
  return planned ? withModels(planned, loaded.value, flags) : { diagnostics };
}
