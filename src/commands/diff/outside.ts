import { packageNamed } from "../../packages/index.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { filtersIn, sliceFor } from "../../syntax/sql/select-list.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import type { Raw } from "../../vault/lineage/recipe.ts";
import { rowInputs } from "../../vault/lineage/walk.ts";
import type { HashSettings, Relation } from "../../vault/table.ts";
import type { OwnFile } from "./hand-written.ts";
import { seedTypes } from "./seed-types.ts";
import { changedBehind, type Version, type Versions } from "./version.ts";

/** Keeps a long chain of hand-written models off the stack. */
const DEEPEST = 200;

/** Compares the hand-written models that the vault reads. Their SQL is compared, not understood. */
export class Outside {
  readonly #changes = new Map<string, string | undefined>();
  readonly #touched = new Map<string, boolean>();
  readonly #filters = new Map<string, string | undefined>();
  #depth = 0;

  /** `inVault` says what changes a column of a model of the vault, which a hand-written one may read in turn. */
  constructor(
    private readonly versions: Versions,
    private readonly inVault: (model: string, column: string) => string | undefined,
  ) {}

  /** What may change a column's values, in the model or in those that it reads. */
  changeOf({ name, source }: Relation, column: string): string | undefined {
    if (source !== undefined || !this.#isTouched(name)) return undefined;
    return this.#once(this.#changes, `${name} ${column}`, undefined, () => {
      const [old, now] = this.versions.map(({ ownFile }) => ownFile(name));
      if (!old && !now) return this.#retyped(name, column);
      if (!old || !now) return `${name} ${now ? "becomes" : "is no longer"} a hand-written model`;
      return this.#compare(old, column, now, column);
    });
  }

  /** Which `where` changes, in a model or behind it. A var in one mostly picks the load, so its value does not count. */
  filterChangeOf({ name, source }: Relation): string | undefined {
    if (source !== undefined) return undefined;
    return this.#once(this.#filters, name, undefined, () => {
      const [old, now] = this.versions.map((version) => filteringOf(version, name));
      if (!now) return undefined;
      if ((old ?? now).filters !== now.filters) return `a where clause changes in ${now.place}`;
      return now.inputs.map((input) => this.filterChangeOf(input)).find(Boolean);
    });
  }

  /** Whether two columns, or two models, differ in name alone. */
  isCopy(old: Raw, now: Raw): boolean {
    const [a, b] = [old, now].map(({ relation }, i) =>
      relation.source === undefined ? this.versions[i]?.ownFile(relation.name) : undefined,
    );
    return a !== undefined && b !== undefined && !this.#compare(a, columnId(old.name), b, columnId(now.name));
  }

  /** The hash settings, before and after, of the packages whose macros a model or those behind it call. */
  hashSettingsOf({ name, source }: Relation): HashSettings[] {
    return this.versions.map((version) => {
      const texts = source === undefined ? textsBehind(version, name) : [];
      const calls = texts.join(" ").matchAll(/\b(\w+) \. \w+ \(/g);
      const packages = new Set([...calls].map(([, namespace = ""]) => packageNamed(namespace)));
      return Object.assign({}, ...[...packages].map((found) => found?.hashSettings(version.project)));
    });
  }

  #compare(old: OwnFile, oldColumn: string, now: OwnFile, column: string): string | undefined {
    const [a, b] = [sliceFor(old.tokens, oldColumn), sliceFor(now.tokens, column)];
    const text = b.tokens.join(" ");
    if (a.tokens.join(" ") !== text) return `${now.file} changes`;
    const dependency = changedBehind(text, this.versions);
    if (dependency) return `${dependency} changes, which ${now.file} uses`;
    for (const name of now.refs) {
      for (const used of b.names) {
        const cause = this.#isInVault(name) ? this.inVault(name, used) : this.changeOf({ name }, used);
        if (cause) return cause;
      }
    }
    return b.mixesRows ? now.refs.map((name) => this.filterChangeOf({ name })).find(Boolean) : undefined;
  }

  #retyped(seed: string, column: string): string | undefined {
    const [old, now] = this.versions.map(({ project }) => seedTypes(project).get(seed));
    if (!old || !now) return undefined;
    const columns = column === "*" ? [...old.keys(), ...now.keys()] : [column];
    const changed = columns.find((id) => old.get(id) !== now.get(id));
    return changed && `column_types gives ${changed} of the seed ${seed} another type`;
  }

  /** Whether anything changes in or behind a model. Mostly nothing does, which saves looking at each column. */
  #isTouched(name: string): boolean {
    return this.#once(this.#touched, name, false, () => {
      const [old, now] = this.versions.map(({ ownFile }) => ownFile(name));
      if (!now) return old !== undefined || this.#retyped(name, "*") !== undefined;
      // A new file changes something only if it takes a seed's place.
      if (!old) return seedTypes(this.versions[0].project).has(name);
      const text = now.tokens.join(" ");
      if (old.tokens.join(" ") !== text || changedBehind(text, this.versions)) return true;
      return now.refs.some((ref) => this.#isInVault(ref) || this.#isTouched(ref));
    });
  }

  #isInVault(name: string): boolean {
    return this.versions.some(({ vault }) => vault.byName.has(name));
  }

  /** `inCycle` is the answer for a model that reads itself. */
  #once<T>(known: Map<string, T>, key: string, inCycle: T, compute: () => T): T {
    if (known.has(key) || this.#depth > DEEPEST) return known.get(key) ?? inCycle;
    known.set(key, inCycle);
    this.#depth++;
    const result = compute();
    this.#depth--;
    known.set(key, result);
    return result;
  }
}

/** What decides which rows a model gives. The rows of a table with history stay, whatever its sources do. */
function filteringOf(
  { vault, ownFile }: Version,
  name: string,
): { filters: string; place: string; inputs: readonly Relation[] } | undefined {
  const model = vault.byName.get(name);
  if (model) {
    const inputs = model.table.keepsHistory ? [] : rowInputs(model.table);
    return { filters: filtersIn(sqlTokens(model.wrapper ?? "")), place: `the wrapper of ${name}`, inputs };
  }
  const file = ownFile(name);
  return file && { filters: filtersIn(file.tokens), place: file.file, inputs: file.refs.map((ref) => ({ name: ref })) };
}

function textsBehind({ ownFile, jinja }: Version, start: string): string[] {
  const names = new Set([start]);
  for (const name of names) for (const ref of ownFile(name)?.refs ?? []) names.add(ref);
  const texts = [...names].map((name) => ownFile(name)?.tokens.join(" ") ?? "");
  return texts.flatMap((text) => [text, ...jinja.textsBehind(text)]);
}
