import { dirname } from "node:path";
import { assetPath } from "../base/assets.ts";
import { diagnostic } from "../base/diagnostics/diagnostic.ts";
import type { Host } from "./command.ts";
import { completions } from "./completion.ts";
import { plainCommandLine } from "./plain-line.ts";
import { showingProgress } from "./progress.ts";
import { report } from "./report.ts";

/** The flag by which the script of `dbtv-gen completion` asks for the next word. */
const COMPLETE = "--get-yargs-completions";

/** Runs one command line, and returns the exit code. */
export async function main(args: readonly string[], host: Host): Promise<number> {
  if (args[0] === COMPLETE) return complete(args.slice(1), host);
  if (args.join() === "--location")
    return report({ diagnostics: [], text: `${dirname(assetPath("package.json"))}\n` }, {}, host);
  const parsed = plainCommandLine(args) ?? (await import("./parse.ts")).parseWithYargs(args);
  if (!("command" in parsed)) return report(parsed, { json: args.includes("--json") }, host);
  const { command, flags } = parsed;
  try {
    const { run } = await command.load();
    host.onLoaded?.();
    return report(await showingProgress(host, () => run(flags, host)), flags, host);
  } catch (error) {
    if (host.env.DBTV_GEN_DEBUG) throw error;
    const hint = "This is a bug in dbtv-gen. Please report it, with what the command prints under DBTV_GEN_DEBUG=1.";
    return report({ diagnostics: [diagnostic("internal-error", String(error), undefined, hint)] }, flags, host);
  }
}

function complete(words: readonly string[], host: Host): number {
  for (const word of completions(words)) host.stdout.write(`${word}\n`);
  return 0;
}
