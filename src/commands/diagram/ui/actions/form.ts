import { own } from "../../../../base/value.ts";
import { isReservedAnywhere } from "../../../../dbt/warehouses/reserved-words.ts";
import type { Field, FieldValue, Option, Values } from "../protocol.ts";

/** Ends a form that cannot go on. Without a message, the reason is a problem of one of its fields. */
export class Obstacle extends Error {}

interface Question<Value> {
  name: string;
  label: string;
  help?: string;
  suggestion?: Value;
}

export const PLAIN_NAME = /^[A-Za-z_]\w*$/;
export const NOT_PLAIN = "Use letters, digits and underscores, and start with a letter.";

/** What is wrong with a name for a column, which the macros paste into SQL as it is. */
export function columnNameProblem(name: string): string | undefined {
  if (!PLAIN_NAME.test(name)) return NOT_PLAIN;
  return isReservedAnywhere(name) ? `${name} is a reserved word of SQL.` : undefined;
}

export class Form {
  readonly fields: Field[] = [];
  note: string | undefined;

  constructor(
    public title: string,
    private readonly values: Values,
  ) {}

  /** A value that the page gives without asking for it. */
  given(name: string): string | undefined {
    const value = this.#value(name);
    return typeof value === "string" ? value : undefined;
  }

  /** One of some things. Without a suggestion it is the first. `none` is the message where there is nothing to choose. */
  pick<T extends { name: string }>(question: Question<T> & { among: readonly T[]; none: string }): T {
    const { among, suggestion, none, ...rest } = question;
    if (among.length === 0) throw new Obstacle(none);
    const name = this.choice({
      ...rest,
      suggestion: suggestion?.name,
      options: among.map((item) => ({ value: item.name })),
    });
    const picked = among.find((item) => item.name === name);
    if (!picked) throw new Obstacle();
    return picked;
  }

  /** With `unanswered`, the empty answer is offered too, and is a problem. */
  choice({
    suggestion,
    options: given,
    unanswered,
    ...rest
  }: Question<string> & { options: Option[]; unanswered?: string; keepsLaterAnswers?: boolean }): string {
    const options = unanswered ? [{ value: "", label: "Choose…" }, ...given] : given;
    const isOffered = (wanted: string | undefined) => options.some((option) => option.value === wanted);
    const value = this.given(rest.name) ?? (isOffered(suggestion) ? suggestion : options[0]?.value) ?? "";
    const problem = isOffered(value) ? (value === "" ? unanswered : undefined) : `${value} is not one of these.`;
    this.fields.push({ ...rest, type: "choice", options, value, problem });
    return value;
  }

  /** `empty` is the problem with choosing nothing. With `takesOthers`, any plain name of a column will do too. */
  list({
    suggestion = [],
    empty,
    ...rest
  }: Question<string[]> & { options: Option[]; empty?: string; takesOthers?: boolean }): string[] {
    const given = this.#value(rest.name);
    const value = [...new Set(Array.isArray(given) ? given : suggestion)];
    const offered = new Set(rest.options.map((option) => option.value));
    const problemOf = (item: string) => (rest.takesOthers ? columnNameProblem(item) : "It is not one of these.");
    const stray = value.find((item) => !offered.has(item) && problemOf(item));
    const problem = stray === undefined ? (value.length === 0 ? empty : undefined) : `${stray}: ${problemOf(stray)}`;
    this.fields.push({ ...rest, type: "list", value, problem });
    return value;
  }

  text({
    suggestion = "",
    check,
    ...rest
  }: Question<string> & { prefix?: string; isLong?: boolean; check?(text: string): string | undefined }): string {
    const typed = this.given(rest.name) ?? suggestion;
    const value = rest.isLong ? typed : typed.trim();
    this.fields.push({ ...rest, type: "text", value, problem: check?.(value) });
    return value;
  }

  flag({ suggestion = false, ...rest }: Question<boolean>): boolean {
    const given = this.#value(rest.name);
    const value = typeof given === "boolean" ? given : suggestion;
    this.fields.push({ ...rest, type: "flag", value });
    return value;
  }

  /** Gives the last field a help text that depends on its answer. */
  explain(help: string): void {
    const field = this.fields.at(-1);
    if (field) field.help = help;
  }

  /** Gives the last field a problem, unless it has one. */
  reject(problem: string): void {
    const field = this.fields.at(-1);
    if (field) field.problem ??= problem;
  }

  #value(name: string): FieldValue | undefined {
    return own(this.values, name);
  }
}
