import type { Mapping } from "../../../../base/value.ts";
import { draftOf, ENTRY_INDENT } from "../../../../config/drafts.ts";
import { knownColumns } from "../../../../load/known-columns.ts";
import type { Model } from "../../../../vault/model.ts";
import { parentOfKey, relationshipsOf } from "../../../../vault/relationships.ts";
import type { TableKind } from "../../../../vault/table.ts";
import type { Vault } from "../../../../vault/vault.ts";
import type { Action, Context, Proposal } from "./action.ts";
import { Addition } from "./addition.ts";
import type { Form } from "./form.ts";
import { stemOf } from "./naming.ts";

/** Asks for a table of one of these kinds. The chosen model, or its parent, is the likeliest. */
export function askParent(form: Form, vault: Vault, kinds: readonly TableKind[], likely?: Model): Model {
  const among = kinds.flatMap((kind) => vault.models.filter(({ table }) => table.kind === kind));
  const near = likely ?? vault.byName.get(form.given("near") ?? "");
  const suggestion = near?.table.kind === "satellite" ? parentOfKey(vault, near) : near;
  return form.pick({
    name: "parent",
    label: "Parent",
    among,
    suggestion,
    none: "The vault has no hub or link yet. Add a hub first.",
  });
}

/** Those that have one row for a key at a time. */
function satellitesOf(vault: Vault, parent: Model): Model[] {
  const isSingle = ({ table }: Model) =>
    table.kind === "satellite" && !table.columns.some(({ role }) => role === "dependent-key");
  return vault.models.filter((model) => isSingle(model) && parentOfKey(vault, model) === parent);
}

/** All of them is what a mart reads by default, so that it follows new ones too. */
function askSatellites(form: Form, all: readonly Model[]): Mapping {
  if (all.length === 0) return {};
  const options = all.map(({ name, type }) => ({ value: name, note: type }));
  const satellites = form.list({
    name: "satellites",
    label: "Satellites",
    options,
    suggestion: all.map(({ name }) => name),
  });
  return satellites.length === all.length ? {} : { satellites };
}

export const addDimension: Action = (form, context) => {
  const { vault } = context.workspace;
  const parent = askParent(form, vault, ["hub", "link", "reference"]);
  const satellites = askSatellites(form, satellitesOf(vault, parent));
  const help = "A row for each period in which a key's columns stayed the same, with valid_from and valid_to.";
  const history = form.flag({ name: "history", label: "Keep history (type 2)", help });
  return mart(form, context, "dimension", parent, { ...satellites, ...(history && { history }) });
};

export const addFact: Action = (form, context) => {
  const { workspace } = context;
  const { vault } = workspace;
  const parent = askParent(form, vault, ["link", "hub"]);
  const all = satellitesOf(vault, parent);
  const satellites = askSatellites(form, all);
  const own = parent.table.kind === "hub" ? parent.table.key.map((column) => ({ column, parent: parent.name })) : [];
  const pairs = [...own, ...relationshipsOf(vault, parent).found].flatMap(({ column, parent: hub }) => {
    const over = vault.models.filter(
      ({ table }) => table.kind === "dimension" && table.parents[0]?.target?.model === hub,
    );
    const options = [...over.map(({ name }) => ({ value: name })), { value: "", label: "None" }];
    const chosen =
      over.length > 0 && form.choice({ name: `dimension ${column}`, label: `Dimension for ${column}`, options });
    return chosen ? [[column, chosen]] : [];
  });
  const finder = knownColumns(workspace);
  const columns = [parent, ...all].flatMap((model) =>
    finder
      .columnsOf(model)
      .columns.flatMap(({ name, role }) => (role === "payload" || role === "effective-date" ? name : [])),
  );
  const options = [{ value: "", label: "Its load date" }, ...[...new Set(columns)].map((value) => ({ value }))];
  const help = "It picks the version of a dimension that has history.";
  const at = pairs.length > 0 && form.choice({ name: "at", label: "When it happened", options, help });
  const dimensions = pairs.length > 0 && { dimensions: Object.fromEntries(pairs) };
  return mart(form, context, "fact", parent, { ...satellites, ...dimensions, ...(at && { at }) });
};

function mart(form: Form, { workspace }: Context, type: "dimension" | "fact", parent: Model, args: Mapping): Proposal {
  const { models } = workspace.vault;
  const sibling =
    models.findLast(({ table }) => table.kind === type) ?? models.findLast(({ table }) => table.kind === "dimension");
  const addition = Addition.ask(form, workspace, [sibling, parent]);
  const name = addition.askName(form, type, stemOf(parent));
  const children = [
    { key: "name", value: name.slice(addition.prefixOf(type).length) },
    { key: "model_type", value: type },
    draftOf("dbtvault_arguments", { parent: parent.name, ...args }, ENTRY_INDENT),
  ];
  return {
    summary: `Add ${name}`,
    model: name,
    make: (edits) => addition.add(edits, [{ children, spaced: true }]),
  };
}
