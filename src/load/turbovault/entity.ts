import type { Location } from "../../base/diagnostics/diagnostic.ts";
import { nearMissAmong } from "../../base/diagnostics/suggest.ts";
import { type Given, refuse } from "./findings.ts";
import type { Field } from "./format.ts";
import type { Row } from "./row.ts";

/** The rows of a sheet that describe one model. */
export class Entity {
  readonly rows: Row[] = [];
  /** What other sheets call it, such as H0001. */
  readonly ids = new Set<string>();

  constructor(
    readonly title: Given,
    private readonly first: Row,
  ) {}

  get name(): string {
    return this.title.text;
  }

  get at(): Location {
    return this.title.at;
  }

  /** A value of the whole model. It may stand in any of the rows, and in several if they agree. */
  one(field: Field): Given | undefined {
    const [given, ...others] = this.rows.flatMap((row) => row.text(field) ?? []);
    const other = others.find(({ text }) => !sameText(text, given?.text ?? ""));
    if (!given || !other) return given;
    const reason = `${this.first.header(field)} is ${other.text} here, but ${given.text} in ${given.at.cell}`;
    return refuse(reason, other.at, "A model has only one. Correct the cell, or give these rows a model of their own.");
  }

  required(field: Field): Given {
    return this.one(field) ?? this.first.refuseEmpty(field);
  }

  /** The different texts that the rows show in a field that no model depends on. */
  shown(field: Field): string[] {
    return [...new Set(this.rows.flatMap((row) => row.shown(field) ?? []))];
  }
}

/**
 * Groups a sheet's rows by the model's name. A row without one goes by its identifier, else with the row above.
 * A row that fits no model stops the import, because any model might lack it.
 */
export function entitiesIn(rows: readonly Row[]): Entity[] {
  const [byName, byId] = [new Map<string, Entity>(), new Map<string, Entity>()];
  let above: Entity | undefined;
  for (const row of rows) {
    const [name, id] = [row.text("name"), row.text("id")];
    const identified = id && byId.get(keyOf(id.text));
    const named = name && (byName.get(keyOf(name.text)) ?? new Entity(name, row));
    const entity: Entity = named ?? (id ? identified : above) ?? row.refuseEmpty("name");
    if (id && identified && identified !== entity) {
      const reason = `${id.text} is ${entity.name} here, but ${identified.name} in ${identified.at.cell}`;
      refuse(reason, id.at, "Correct the name, or give each model its own identifier.");
    }
    byName.set(keyOf(entity.name), entity);
    if (id) byId.set(keyOf(id.text), entity);
    if (id) entity.ids.add(id.text);
    entity.rows.push(row);
    above = entity;
  }
  return [...byName.values()];
}

interface Listed<T> {
  name: string;
  /** Undefined where it is not imported. */
  value: T | undefined;
}

/** Finds what a cell refers to: by identifier, else by name, in any letter case. */
export class Index<T> {
  readonly #byId = new Map<string, Listed<T>[]>();
  readonly #byName = new Map<string, Listed<T>[]>();
  readonly #words: string[] = [];
  readonly #nearMiss = nearMissAmong(() => this.#words);

  /** `noun` is what it holds, as messages say it. */
  constructor(private readonly noun: string) {}

  add(name: string, ids: Iterable<string>, value: T | undefined): void {
    const listed = { name, value };
    for (const id of new Set([...ids].map(keyOf))) this.#byId.set(id, [...(this.#byId.get(id) ?? []), listed]);
    const namesakes = this.#byName.get(keyOf(name)) ?? [];
    this.#byName.set(keyOf(name), [...namesakes.slice(0, 1), listed]);
    this.#words.push(name);
  }

  find({ text, at }: Given): T {
    const [found, other] = this.#byId.get(keyOf(text)) ?? this.#byName.get(keyOf(text)) ?? [];
    if (!found) {
      const meant = this.#nearMiss(text);
      refuse(
        `the workbook has no ${this.noun} ${text}`,
        at,
        meant ? `Did you mean ${meant}?` : "Correct the identifier.",
      );
    }
    if (other) refuse(`${text} is both ${found.name} and ${other.name}`, at, "Use an identifier that only one has.");
    return found.value ?? refuse(`it needs ${found.name}, which is not imported`, at, `Correct ${found.name} first.`);
  }
}

export function keyOf(text: string): string {
  return text.toLowerCase();
}

export function sameText(a: string, b: string): boolean {
  return keyOf(a) === keyOf(b);
}
