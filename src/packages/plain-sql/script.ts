import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Path, Place } from "../../base/diagnostics/place.ts";
import { asList, type Value } from "../../base/value.ts";
import { hasJinja, wholeExpression } from "../../syntax/jinja/search.ts";
import type { JinjaWriter } from "../../syntax/jinja/write.ts";
import type { Model } from "../../vault/model.ts";
import type { Names } from "../table-parts.ts";

/** A column's name, or a Jinja variable that holds a list of names when dbt runs. */
export type ColumnItem = string | { list: string };

type RelationName = string | Record<string, string> | undefined;

/** One source of a union, or with `loop` each source of a Jinja list. */
export interface SourceCte {
  /** As a Jinja expression. */
  relation: string;
  /** As it stands in SQL. */
  source: string;
  loop: string | undefined;
}

/** What a model's SQL needs around it: the Jinja variables set above it, and the reasons why it cannot be written. */
export class Script {
  readonly variables: { name: string; value: string }[] = [];
  readonly problems: Diagnostic[] = [];

  constructor(
    readonly model: Model,
    private readonly jinja: JinjaWriter,
  ) {}

  /** Sets a Jinja variable, and gives its name. */
  set(name: string, value: string): string {
    this.variables.push({ name, value });
    return name;
  }

  /** A value as a Jinja expression, laid out for a line with that indent. */
  expression(value: Value | readonly string[], indent = ""): string {
    const text = this.jinja.expression(value as Value, "text", indent);
    const isCompound = typeof value === "string" && wholeExpression(value) && !/^\w+(\([^()]*\))?$/.test(text);
    return isCompound ? `(${text})` : text;
  }

  /** An argument that names columns. A whole Jinja expression in it may stand for any number of them. */
  names(argument: string, given: Names): readonly ColumnItem[] {
    const names = asList(given);
    if (!names.some(wholeExpression)) return names;
    return [{ list: this.set(argument, `dbtv_names(${this.jinja.expression(given as Value, argument)})`) }];
  }

  /** The Jinja expression for a model, or for a source's table. */
  relation(given: RelationName = ""): string {
    if (typeof given === "object") {
      const names = Object.entries(given).flat();
      return `source(${names.map((name) => this.expression(name)).join(", ")})`;
    }
    return `${wholeExpression(given) ? "dbtv_relation" : "ref"}(${this.jinja.expression(given, "model")})`;
  }

  /** The same, as it stands in SQL. */
  from(given: RelationName): string {
    return `{{ ${this.relation(given)} }}`;
  }

  sources(given: Names): SourceCte[] {
    return this.names("source_models", given).map((item) => {
      const relation = typeof item === "string" ? this.relation(item) : "ref(source_model)";
      return { relation, source: `{{ ${relation} }}`, loop: typeof item === "string" ? undefined : item.list };
    });
  }

  /** The entries of a mapping that decides the shape of the SQL, so that Jinja cannot stand for it. */
  entries<T>(mapping: Readonly<Record<string, T>> | string | undefined, path: Path): [string, T][] {
    if (typeof mapping === "string") this.refuseValue(mapping, path);
    return typeof mapping === "object" ? Object.entries(mapping) : [];
  }

  /** The entries of a mapping of mappings. */
  records<T extends object>(
    mapping: Readonly<Record<string, T | string>> | string | undefined,
    path: Path,
  ): [string, T][] {
    return this.entries(mapping, path).flatMap(([key, value]): [string, T][] => {
      if (typeof value !== "string") return [[key, value]];
      this.refuseValue(value, [...path, key]);
      return [];
    });
  }

  /** The first entry of a mapping such as `{ PK: CUSTOMER_HK }`, which is all that counts. */
  pair(mapping: Readonly<Record<string, string>> | string, path: Path): [string, string] {
    return this.entries(mapping, path)[0] ?? ["", ""];
  }

  /** Refuses a text that stands where the SQL depends on a mapping, a list or a flag. */
  refuseValue(text: string, path: Path): void {
    const what = hasJinja(text) ? "Jinja, whose value is not known until dbt runs" : "not a mapping";
    this.refuseArgument(`${path.join(".")} is ${what}`, path, "Write the value as literal YAML");
  }

  refuseArgument(reason: string, path: Path, remedy: string): void {
    this.refuse(reason, this.model.argument(path), remedy);
  }

  refuse(reason: string, place: Place, remedy: string): void {
    const message = `plain_sql cannot write ${this.model.name}: ${reason}.`;
    const hint = `${remedy}, or use package: automate_dv.`;
    this.problems.push(diagnostic("unsupported-by-plain-sql", message, place.locate(), hint));
  }
}
