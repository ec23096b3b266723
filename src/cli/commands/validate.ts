import { count } from "../../base/words.ts";
import { select } from "../../load/select.ts";
import { annotations } from "../annotations.ts";
import type { Flags, Host, Outcome } from "../command.ts";
import { generate } from "../generate.ts";
import { load } from "../load.ts";

interface ValidateFlags extends Flags {
  format?: string;
}

export async function run(flags: ValidateFlags, host: Host): Promise<Outcome> {
  const loaded = await load(flags, host);
  const { diagnostics } = await generate(loaded, { ...flags, dryRun: true });
  if (flags.format === "github")
    return { diagnostics, text: annotations(diagnostics, loaded.inputs.folders[0], host.env) };
  const models = loaded.value && select(loaded.value.vault.models, flags.select).value;
  const clean = diagnostics.every(({ severity }) => severity === "note");
  return {
    diagnostics,
    text: models && `${count(models.length, "model")} checked${clean ? ", no problems found" : ""}.\n`,
  };
}
