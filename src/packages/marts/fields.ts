// Which columns a mart shows, and under which names.

import { groupBy } from "../../base/collections.ts";
import type { Path } from "../../base/diagnostics/place.ts";
import { nearMiss } from "../../base/diagnostics/suggest.ts";
import { asList } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import type { MartsDimension } from "../../generated/types.js";
import { bareName, columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { isOpaque } from "../../vault/columns.ts";
import { isMart } from "../../vault/kinds.ts";
import { stemOf } from "../../vault/lineage/key-owners.ts";
import type { Column, ColumnRole } from "../../vault/table.ts";
import type { MartContext, Spot } from "./context.ts";
import { type Source, stagesOf } from "./sources.ts";

/** A column of one of the tables that a mart reads. */
export interface Field {
  source: Source;
  name: string;
  role: ColumnRole;
}

export interface ShownField extends Field {
  output: string;
}

/** A source whose further columns are shown too, and the `columnId`s of those that are not among them. */
export interface OtherColumns {
  source: Source;
  except: readonly string[];
}

type Picks = Pick<MartsDimension, "columns" | "exclude_columns" | "rename">;

const IDENTIFYING: readonly ColumnRole[] = ["key", "business-key", "foreign-key", "dependent-key"];

/** A shorter name is near every other short one. */
const SHORTEST_MISSPELLING = 3;

const isSameField = (a: Field, b: Field) => a.source === b.source && isSameColumn(a.name, b.name);

/** The columns of a parent and its satellites. */
export class Fields {
  readonly #sources: readonly Source[];
  readonly #keys: Field[];
  /** What is shown beside the keys unless `columns` says otherwise. */
  readonly #usual: Field[];

  constructor(
    private readonly parent: Source,
    satellites: readonly Source[],
    private readonly context: MartContext,
  ) {
    this.#sources = [parent, ...satellites];
    this.#keys = fieldsOf(parent).filter(({ role }) => IDENTIFYING.includes(role));
    const payloads = satellites
      .flatMap(fieldsOf)
      .filter((field) => field.role === "payload" && !this.#repeatsKey(field));
    // A link keeps the first value of an extra column, and a satellite has the newest.
    const isReplaced = ({ name, role }: Field) =>
      role === "extra" && payloads.some((field) => isSameColumn(field.name, name));
    const own = fieldsOf(parent).filter((field) => describes(field, parent) && !isReplaced(field));
    this.#usual = [...own, ...payloads];
  }

  /** Whether a satellite has one of the parent's keys in its payload, from the same stage. */
  #repeatsKey({ source, name }: Pick<Field, "source" | "name">): boolean {
    const sharesStage = stagesOf(source.model).some((stage) => stagesOf(this.parent.model).includes(stage));
    return sharesStage && this.#keys.some((key) => isSameColumn(key.name, name));
  }

  pick({ columns, exclude_columns: excluded, rename = {} }: Picks): { shown: ShownField[]; others: OtherColumns[] } {
    const left = asList(excluded).flatMap((text) => this.#matches(text, ["exclude_columns"]));
    const renamed = Object.entries(rename).map(([text, output]) => ({ ...this.find(text, ["rename"]), output }));
    const picked = columns === undefined ? this.#usual : asList(columns).map((text) => this.find(text, ["columns"]));
    const isParentKey = (field: Field) =>
      field.source === this.parent && this.parent.key.some((name) => isSameColumn(name, field.name));
    const shown = [...this.#keys, ...picked, ...renamed]
      .filter((field, index, all) => all.findIndex((other) => isSameField(field, other)) === index)
      .filter((field) => isParentKey(field) || !left.some((other) => isSameField(field, other)))
      .map((field) => ({ ...field, output: renamed.find((other) => isSameField(field, other))?.output ?? field.name }));
    const othersOf = (source: Source): OtherColumns => {
      const decided = [...shown, ...left].filter((field) => field.source === source);
      const repeated = this.#keys.filter(({ name }) => this.#repeatsKey({ source, name }));
      return {
        source,
        except: [...new Set([...source.columns, ...decided, ...repeated].map(({ name }) => columnId(name)))],
      };
    };
    const open = columns === undefined ? this.#sources.filter(({ hasOthers }) => hasOthers) : [];
    return { shown, others: open.map(othersOf) };
  }

  /** The one column that `COLUMN` or `model.COLUMN` names. One that is usually shown comes first, then the parent's. */
  find(text: string, path: Path): Field {
    const all = this.#matches(text, path);
    const usual = all.filter((field) => [...this.#keys, ...this.#usual].some((other) => isSameField(field, other)));
    const ofParent = all.filter((field) => field.source === this.parent && isKnown(field));
    const candidates = [usual, ofParent].find((fields) => fields.length > 0) ?? all;
    const [only, another] = candidates;
    if (only && !another) return only;
    const owners = listed(
      candidates.map(({ source }) => source.model.name),
      "or",
    );
    const hint = `Write ${listed(candidates.map(qualifiedName), "or")}.`;
    this.context.refuse({ path, text }, `${text} may be a column of ${owners}`, hint);
  }

  /** The columns that a text may name. Where none is known, those of the sources that may have more. */
  #matches(text: string, path: Path): Field[] {
    const owner = this.#sources.find(({ model }) => text.startsWith(`${model.name}.`));
    const name = owner ? text.slice(owner.model.name.length + 1) : text;
    const sources = owner ? [owner] : this.#sources;
    const known = sources.flatMap(fieldsOf);
    const found = known.filter((field) => isSameColumn(field.name, name));
    if (found.length > 0) return found;
    const open = sources.filter(({ hasOthers, model }) => hasOthers || isOpaque(model));
    const namesOtherModel = !owner && /^\w+\./.test(text);
    if (open.length > 0 && !namesOtherModel) return open.map((source) => ({ source, name, role: "payload" }));
    this.#refuseUnknown(name, sources, { path, text });
  }

  #refuseUnknown(name: string, sources: readonly Source[], spot: Spot): never {
    const keeper = sources.find(({ model }) => model.columnNotes.get(columnId(name))?.kept)?.model.name;
    if (keeper) {
      const hint = `Remove it here, and read its old values from ${keeper}. A new target does not have the column.`;
      this.context.refuse(spot, `${keeper} no longer loads ${name}, and a mart cannot read a kept column`, hint);
    }
    const names = sources.flatMap(({ columns }) => columns.map((column) => column.name));
    const guess = name.length >= SHORTEST_MISSPELLING ? nearMiss(name, names) : undefined;
    const tables = listed(
      sources.map(({ model }) => model.name),
      "or",
    );
    const otherwise = guess
      ? `Did you mean ${guess}?`
      : "Otherwise correct the name, or add its satellite to satellites.";
    const hint = `If you have dropped it from a payload, remove it here too. ${otherwise}`;
    this.context.refuse(spot, `${name} is no column of ${tables}`, hint);
  }
}

export function fieldsOf(source: Source): Field[] {
  const { table } = source.model;
  // A dimension's surrogate key does not identify the rows of a mart that reads it.
  const roleOf = ({ name, role }: Column): ColumnRole => {
    if (source.key.some((key) => isSameColumn(key, name))) return "key";
    return role === "key" && isMart(table) ? "foreign-key" : role;
  };
  return source.columns.map((column) => ({ source, name: column.name, role: roleOf(column) }));
}

function isKnown({ source, name }: Field): boolean {
  return source.columns.some((column) => isSameColumn(column.name, name));
}

/** Whether a parent's own column is content. A hub's extra columns are technical, and a link's may be dependent keys. */
function describes({ role }: Field, { model: { table } }: Source): boolean {
  return role === "payload" || role === "effective-date" || (role === "extra" && table.kind !== "hub");
}

function qualifiedName({ source, name }: Field): string {
  return `${source.model.name}.${name}`;
}

/** Refuses two columns of one name. `added` are the names of those that the mart computes. */
export function checkNames(shown: readonly ShownField[], added: readonly string[], context: MartContext): void {
  const taken = new Set(added.map(columnId));
  const clashes = [...groupBy(shown, ({ output }) => columnId(output))].filter(
    ([id, fields]) => fields.length > 1 || taken.has(id),
  );
  if (clashes.length === 0) return;
  const reasons = clashes.map(([id, fields]) => {
    const owners = [...(taken.has(id) ? ["the one that it adds"] : []), ...fields.map(qualifiedName)];
    return `${listed(owners)} would have one name, ${fields[0]?.output}`;
  });
  const surplus = clashes.flatMap(([id, fields]) => fields.slice(taken.has(id) ? 0 : 1));
  const renames = surplus.map((field) => `${qualifiedName(field)}: ${freeName(field)}`);
  const hint = `Add one of these under dbtvault_arguments:\nrename: { ${renames.join(", ")} }\nexclude_columns: [${surplus.map(qualifiedName).join(", ")}]`;
  const path = ["rename", "columns", "satellites"].find((key) => key in context.model.arguments) ?? "parent";
  context.refuse({ path: [path] }, reasons.join("; "), hint, "column-clash");
}

/** `WEB_EMAIL` for the `EMAIL` of `sat_customer_web`. */
function freeName({ source, name }: Field): string {
  const word = stemOf(source.model.name)
    .split("_")
    .findLast((part) => !/^(v\d|s|sat)$/.test(part));
  const proposed = `${word}_${bareName(name)}`.replace(/\W/g, "_");
  return name === name.toUpperCase() ? proposed.toUpperCase() : proposed;
}
