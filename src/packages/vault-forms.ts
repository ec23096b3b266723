import { vaultForm as ofAutomateDv } from "./automate-dv/vault-form.ts";
import { datavault4dbt } from "./datavault4dbt/index.ts";
import { vaultForm as ofDatavault4dbt } from "./datavault4dbt/vault-form.ts";
import type { MacroPackage } from "./package.ts";
import type { VaultForm } from "./vault-form.ts";

/**
 * Kept out of `MacroPackage`, so that this code loads only when a vault is derived. All packages except datavault4dbt
 * take AutomateDV's arguments.
 */
export function vaultFormOf(macros: MacroPackage): VaultForm {
  return macros === datavault4dbt ? ofDatavault4dbt : ofAutomateDv;
}
