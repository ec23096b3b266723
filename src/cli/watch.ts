import { resolve } from "node:path";
import { Watcher } from "../project/watcher.ts";
import type { Loaded } from "../workspace/load.ts";
import type { Flags, Host, Outcome } from "./command.ts";
import { load } from "./load.ts";
import { report } from "./report.ts";

/** Runs now, and again after each change to the project's YAML, until the process or `host.signal` ends it. */
export async function watch(flags: Flags, host: Host, run: (loaded: Loaded) => Promise<Outcome>): Promise<Outcome> {
  const watcher = new Watcher();
  try {
    for (let first = true; !host.signal?.aborted; first = false) {
      const loaded = await load(flags, host);
      const { folders, included } = loaded.inputs;
      if (first && folders.length === 0) return { diagnostics: loaded.diagnostics };
      // What was read before its folder was watched may be out of date already.
      if (
        watcher.follow(
          folders,
          included.map((file) => resolve(folders[0] ?? "", file)),
        )
      )
        continue;
      report(await run(loaded), flags, host);
      host.stderr.write("Watching for changes. Ctrl-C stops.\n");
      await watcher.changed(host.signal);
    }
    return { diagnostics: [] };
  } finally {
    watcher.close();
  }
}
