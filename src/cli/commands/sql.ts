import type { Flags, Host, Outcome } from "../command.ts";
import { generate } from "../generate.ts";
import { load } from "../load.ts";

interface SqlFlags extends Flags {
  watch?: boolean;
}

export async function run(flags: SqlFlags, host: Host): Promise<Outcome> {
  if (!flags.watch) return generate(await load(flags, host), flags);
  const { watch } = await import("../watch.ts");
  return watch(flags, host, (loaded) => generate(loaded, flags));
}
