import { describe, expect, it } from "vitest";
import { describe as describeModel, Edits } from "../../src/changes/edits/edits.ts";
import { dependentsOf, removeModels, renameModel } from "../../src/changes/edits/models.ts";
import { changePayload, payloadOf } from "../../src/changes/edits/payload.ts";
import { addCopy, addHash, addSource } from "../../src/changes/edits/stages.ts";
import { loadVault, loadWorkspace } from "../../src/load/load.ts";
import { project, shop } from "../support/cli.ts";
import { smallVault, vaultConfig } from "../support/small-vault.ts";

/** The vault after some edits, or the reasons against them. */
async function edited(folder, change) {
  const { value: workspace } = await loadWorkspace({ cwd: folder.root, env: {} });
  const edits = new Edits(workspace);
  change(edits, (name) => workspace.vault.byName.get(name));
  const { value: files, diagnostics } = edits.files();
  if (!files) return { refusals: diagnostics.map(({ file, line, message }) => `${file}:${line} ${message}`) };
  const unsaved = new Map(files.map(({ path, text }) => [path, text]));
  const after = await loadVault(workspace.project, { unsaved });
  expect(after.diagnostics).toEqual([]);
  folder.write(Object.fromEntries(unsaved));
  return { model: (name) => after.value.vault.byName.get(name) };
}

describe.each(["automate_dv", "datavault4dbt", "plain_sql"])("edits of a vault under %s", (name) => {
  const vault = (change = (models) => models) =>
    project({ "models/dbtvault.yml": vaultConfig(name, change(smallVault(name, "v", { withLink: true }))) });

  it("keeps the hashdiff in step with the payload", async () => {
    const change = { add: ["email"], remove: ["fax"], rename: [{ from: "phone", to: "tel" }] };
    const { model } = await edited(vault(), (edits, of) => changePayload(edits, of("v_sat"), change));
    expect(payloadOf(model("v_sat"))).toEqual(["name", "tel", "email"]);
    expect(model("v_stage").arguments.hashed_columns.hd_sat.columns).toEqual(["name", "tel", "email"]);
    expect(model("v_sat").columnNotes.get("tel").renamedFrom).toBe("phone");
  });

  it("has the stage give a name that the source lacks, through a second rename and back", async () => {
    const folder = vault();
    const rename = (from, to) =>
      edited(folder, (edits, of) =>
        changePayload(edits, of("v_sat"), { rename: [{ from, to, inVaultOnly: true, loadedAs: "phone" }] }),
      );
    await rename("phone", "tel");
    const { model } = await rename("tel", "mobile");
    expect(model("v_stage").arguments.derived_columns).toMatchObject({ mobile: "phone" });
    expect([...model("v_sat").columnNotes.values()]).toMatchObject([{ name: "mobile", renamedFrom: "phone" }]);
    const back = await rename("mobile", "phone");
    expect(JSON.stringify(back.model("v_stage").arguments)).not.toMatch(/tel|mobile/);
    expect(back.model("v_sat").columnNotes.size).toBe(0);
  });

  it("leaves a shared hashdiff to the other satellite", async () => {
    const folder = vault((models) => [...models, { ...models.at(-1), name: "twin" }]);
    const { model } = await edited(folder, (edits, of) => changePayload(edits, of("twin"), { remove: ["fax"] }));
    expect(model("v_stage").arguments.hashed_columns).toMatchObject({
      hd_sat: { columns: ["name", "phone", "fax"] },
      twin_hashdiff: { is_hashdiff: true, columns: ["name", "phone"] },
    });
    expect(model("twin").arguments.src_hashdiff).toEqual({ source_column: "twin_hashdiff", alias: "hashdiff" });
  });

  it("adds a source to a hub, with its hash and key", async () => {
    const folder = vault((models) => [...models, ...smallVault(name, "w").slice(0, 1)]);
    const { model } = await edited(folder, (edits, of) => {
      addCopy(edits, of("w_stage"), "shop", "store");
      addHash(edits, of("w_stage"), { name: "shop_hk", columns: ["shop"] });
      addSource(edits, of("v_shop"), "w_stage");
    });
    expect(model("v_shop").table.inputs.map((input) => input.name)).toEqual(["v_stage", "w_stage"]);
    expect(model("w_stage").arguments).toMatchObject({
      derived_columns: { shop: "store" },
      hashed_columns: { shop_hk: "shop" },
    });
  });

  it("renames a stage in all that load from it", async () => {
    const { model } = await edited(vault(), (edits, of) => renameModel(edits, of("v_stage"), "staged"));
    for (const table of ["v_hub", "v_link", "v_sat"]) expect(model(table).table.inputs[0].name).toBe("staged");
  });
});

describe("edits of the shop", () => {
  it("renames a satellite in the PIT and the dimension, and says what it was", async () => {
    const { model } = await edited(shop(), (edits, of) => renameModel(edits, of("sat_customer_web"), "customer_shop"));
    expect(model("sat_customer_shop").renamedFrom).toBe("sat_customer_web");
    expect(Object.keys(model("pit_customer").arguments.satellites)).toEqual(["sat_customer_crm", "sat_customer_shop"]);
    expect(model("dim_customer").arguments.satellites).toEqual(["sat_customer_crm", "sat_customer_shop"]);
  });

  it("removes a satellite from the lists that name it", async () => {
    const { model } = await edited(shop(), (edits, of) => removeModels(edits, [of("sat_customer_web")]));
    expect(model("sat_customer_web")).toBeUndefined();
    expect(Object.keys(model("pit_customer").arguments.satellites)).toEqual(["sat_customer_crm"]);
    expect(model("dim_customer").arguments.satellites).toEqual(["sat_customer_crm"]);
  });

  it("removes a hub only with what needs it", async () => {
    const { refusals } = await edited(shop(), (edits, of) => {
      expect(dependentsOf(edits.vault, of("hub_order")).map(({ name }) => name)).toContain("dim_order");
      removeModels(edits, [of("hub_order")]);
    });
    expect(refusals).toEqual([expect.stringMatching(/star\/dbtvault.yml:\d+ dim_order cannot do without hub_order/)]);
  });

  it("excludes a removed column from a hashdiff of all columns", async () => {
    const { model } = await edited(shop(), (edits, of) =>
      changePayload(edits, of("sat_product"), { remove: ["PRICE"] }),
    );
    expect(model("stg_products").arguments.hashed_columns.PRODUCT_HASHDIFF.columns).toContain("PRICE");
  });

  it("edits an entry in its included file", async () => {
    const { model } = await edited(shop(), (edits, of) => describeModel(edits, of("stg_crm_customers"), "<b> {{ x"));
    expect(model("stg_crm_customers").description).toBe("<b> {{ x");
  });

  it("refuses an anchor and a default at their lines", async () => {
    const { refusals } = await edited(shop(), (edits, of) => {
      addCopy(edits, of("stg_orders"), "STATE", "STATUS");
      edits.inArguments(of("hub_order"), { kind: "add-item", path: ["src_source"], item: "X" });
    });
    expect(refusals).toEqual([
      expect.stringMatching(/^dbtvault.yml:12 hub_order takes src_source from the defaults/),
      expect.stringMatching(/^models\/stage\/dbtvault.yml:34 This value has an anchor/),
    ]);
  });
});
