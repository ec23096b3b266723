import { vaultForm as ofAutomateDv } from "./automate-dv/vault-form.ts";
import { datavault4dbt } from "./datavault4dbt/index.ts";
import { vaultForm as ofDatavault4dbt } from "./datavault4dbt/vault-form.ts";
import type { MacroPackage } from "./package.ts";
import type { VaultForm } from "./vault-form.ts";

/** Not a part of `MacroPackage`, so that it loads only where a vault is derived. The other packages take AutomateDV's arguments. */
export function vaultFormOf(macros: MacroPackage): VaultForm {
  return macros === datavault4dbt ? ofDatavault4dbt : ofAutomateDv;
}
