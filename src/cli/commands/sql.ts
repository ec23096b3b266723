import { resolve } from "node:path";
import type { Reuse } from "../../load/reuse.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { generate } from "../generate.ts";
import { load } from "../load.ts";

interface SqlFlags extends Flags {
  watch?: boolean;
  output?: string;
}

export async function run(flags: SqlFlags, host: Host): Promise<Outcome> {
  const output = flags.output === undefined ? undefined : resolve(host.cwd, flags.output);
  const read = (reuse?: Reuse) => load(flags, host, { output, reuse });
  if (!flags.watch) return generate(await read(), flags);
  const { watch } = await import("../watch.ts");
  return watch(flags, host, read, (loaded, verified) => generate(loaded, flags, { verified }));
}
