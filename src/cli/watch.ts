import { resolve } from "node:path";
import { filesBelow } from "../dbt/scan.ts";
import { Watcher } from "../dbt/watcher.ts";
import type { Loaded } from "../load/load.ts";
import { Reuse } from "../load/reuse.ts";
import type { VerifiedFiles } from "../output/plan.ts";
import type { Flags, Host, Outcome } from "./command.ts";
import { showingProgress } from "./progress.ts";
import { report } from "./report.ts";

/** Runs now, and again after each change to the project's YAML, hand-written SQL, templates or rules, until the process or `host.signal` ends it. */
export async function watch(
  flags: Flags,
  host: Host,
  read: (reuse: Reuse) => Promise<Loaded>,
  run: (loaded: Loaded, verified: VerifiedFiles) => Promise<Outcome>,
): Promise<Outcome> {
  const watcher = new Watcher();
  let kept = nothingKept();
  try {
    for (let first = true; !host.signal?.aborted; first = false) {
      const loaded = await showingProgress(host, () => read(kept.reuse));
      const { folders, configs = [], included, own = [] } = loaded.inputs;
      const [root = ""] = folders;
      if (first && folders.length === 0) return { diagnostics: loaded.diagnostics };
      const absolute = (paths: readonly string[]) => paths.map((path) => resolve(root, path));
      const ownFolders = own.flatMap((folder) => filesBelow(root, folder)?.folders ?? []);
      const handWritten = loaded.value?.handWrittenFiles().map(({ path }) => path) ?? [];
      // What was read before its folder was watched may be out of date already.
      if (watcher.follow(folders, absolute([...configs, ...included, ...handWritten]), absolute(ownFolders))) {
        kept = nothingKept();
        continue;
      }
      report(await showingProgress(host, () => run(loaded, kept.verified)), flags, host);
      host.stderr.write("Watching for changes. Ctrl-C stops.\n");
      const changed = await watcher.changed(host.signal);
      const ofConfigs = new Set(absolute([...configs, ...included]));
      if (!changed.every((path) => ofConfigs.has(path))) kept = nothingKept();
      const isUntouched = watcher.untouched();
      for (const [path, { real }] of kept.verified) if (!isUntouched(real)) kept.verified.delete(path);
    }
    return { diagnostics: [] };
  } finally {
    watcher.close();
  }
}

/** What spares the next run most of its work, as long as only configs change. */
function nothingKept(): { reuse: Reuse; verified: VerifiedFiles } {
  return { reuse: new Reuse(), verified: new Map() };
}
