import { UniqueNames } from "../../base/names.ts";
import type { Mapping, Value } from "../../base/value.ts";
import { PORTABLE_NAME_BYTES } from "../../dbt/warehouses/warehouse.ts";
import { columnOf, type SourceTable } from "../../load/sources/table.ts";
import type { BlindSpots, MacroUse, StageDesign } from "../../packages/vault-form.ts";
import { isSameColumnList } from "../../syntax/sql/names.ts";
import type { Conventions, Kind } from "./conventions.ts";
import { type Hub, needsTrim } from "./hubs.ts";
import type { Landing } from "./landing.ts";
import { roleOf, type VaultNames } from "./names.ts";
import type { ResolvedReference, Tie } from "./references.ts";
import { type KeyRequest, SourceView, type Staged } from "./source-view.ts";
import { copiesFor, keyStageArguments } from "./stage-models.ts";

export interface DraftedModel extends MacroUse {
  kind: Kind;
  /** Its final name. */
  name: string;
  description?: string;
  columns?: Mapping;
  options?: Mapping;
  comments?: string[];
}

/** What all tables of a draft share. */
export interface Drafting {
  conventions: Conventions;
  names: VaultNames;
  landing: Landing;
  isDeltas: boolean;
  blindSpots: BlindSpots;
  hubOf(table: SourceTable): Hub;
  /** Has a hub load from one more stage. */
  feed(hub: Hub, source: Value): void;
}

/** A hub as one stage hashes its key. */
export interface End {
  hashKey: string;
  parts: string[];
  hub: Hub;
}

/** A stage of the vault to which an update adds columns or hashes. */
export interface ExistingStage extends Staged {
  name: string;
  /** The names that it uses for other things than the table's columns. */
  taken: readonly string[];
  ends: readonly End[];
}

/** Names that the macros give to columns of their own. */
const USED_BY_MACROS = ["row_number", "rank_num", "row_rank_number", "rn", "prev_hashdiff", "prev_dedup_col"];

/** The stage of one source table, while it gets its hashes. Each key that it hashes is loaded into its hub. */
export class TableStage {
  readonly name: string;
  readonly source: SourceView;
  readonly taken: UniqueNames;
  /** The hashes to add. An existing stage keeps those that it has. */
  readonly hashes: StageDesign["hashes"][number][] = [];
  /** The stages that read it, and give a key the names that its hub has. */
  readonly keyStages: DraftedModel[] = [];
  readonly #ends: End[];

  /** `reserved` is the hash key of the table's own hub or link. */
  constructor(
    readonly table: SourceTable,
    private readonly drafting: Drafting,
    reserved: string,
    existing?: ExistingStage,
  ) {
    const { names, conventions, landing } = drafting;
    this.name = existing?.name ?? names.model("stage", names.stem(table));
    const had = existing ? [...existing.taken, ...existing.names.values()] : [];
    this.taken = new UniqueNames(
      [...Object.values(conventions.technical), reserved, ...USED_BY_MACROS, ...had],
      PORTABLE_NAME_BYTES,
    );
    this.source = new SourceView(table, landing, this.taken, existing);
    this.#ends = [...(existing?.ends ?? [])];
  }

  hash(name: string, columns: readonly string[], isHashdiff = false): void {
    this.hashes.push({ name, columns: [...new Set(columns)], isHashdiff });
  }

  /** The hub whose key is the table's own. */
  ownEnd(hub: Hub, key: readonly string[]): End {
    const label = this.drafting.names.entity(this.table);
    for (const [part, name] of key.entries())
      if (needsTrim(columnOf(this.table, name)?.type, hub, part)) this.source.trim(name);
    const parts = this.source.heldKey(key, { label, hub, required: [], isIdentifying: true });
    return this.#added({ hashKey: hub.hashKey, parts, hub }, "key");
  }

  /** The hubs that a reference leads to. `all` are the table's references, among which it may need a role. */
  ends({ reference, ties }: ResolvedReference, all: readonly ResolvedReference[], isIdentifying: boolean): End[] {
    const { names, hubOf } = this.drafting;
    return ties.map((tie) => {
      const hub = hubOf(tie.target);
      const isRival = (other: Tie) => hubOf(other.target) === hub && !isSameColumnList(other.columns, tie.columns);
      const hasRole = this.taken.has(hub.hashKey) || all.some((other) => other.ties.some(isRival));
      const label = hasRole ? roleOf(tie) : names.entity(tie.target);
      const request: KeyRequest = { label, hub, required: reference.columns, isIdentifying };
      const parts = tie.held ? this.source.heldKey(tie.held, request) : this.source.lookedUpKey(tie, request);
      const known = this.#ends.find((end) => end.hub === hub && isSameColumnList(end.parts, parts));
      if (known) return known;
      const hashKey = this.taken.claim(...(hasRole ? names.roleKeys(label, tie) : [hub.hashKey]));
      return this.#added({ hashKey, parts, hub }, label);
    });
  }

  #added(end: End, label: string): End {
    this.#ends.push(end);
    this.hash(end.hashKey, end.parts);
    this.drafting.feed(end.hub, this.#sourceFor(end, label));
    return end;
  }

  #sourceFor({ hashKey, parts, hub }: End, label: string): Value {
    const { names, conventions } = this.drafting;
    const { form, technical } = conventions;
    const { listedColumns = hub.columns, technical: theirs = technical } = hub.existing ?? {};
    const copies = copiesFor({ ...theirs, key: hub.columns }, { ...technical, key: parts });
    if (hashKey === hub.hashKey && copies.length === 0) return this.name;
    const listed = listedColumns.map((name) => parts[hub.columns.indexOf(name)] ?? name);
    if (form.renamingSource) return form.renamingSource(this.name, hashKey, listed);
    const name = names.model("stage", `${names.stem(this.table)}_${label}`);
    const args = keyStageArguments(this.name, copies, hub.hashKey, hub.columns);
    this.keyStages.push({ kind: "stage", type: conventions.stageType, name, args });
    return name;
  }
}
