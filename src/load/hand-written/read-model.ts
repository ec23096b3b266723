import { groupBy } from "../../base/collections.ts";
import type { Remark } from "../../config/drafts.ts";
import { configKey } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import { defaultPackage } from "../../packages/index.ts";
import type { ModelType } from "../../packages/package.ts";
import { JinjaError } from "../../syntax/jinja/error.ts";
import { calleeOf, type Expression, within } from "../../syntax/jinja/expression.ts";
import {
  expressionsOf,
  flattened,
  isText,
  type Node,
  parseTemplate,
  type Statement,
} from "../../syntax/jinja/template.ts";
import { argumentsOf } from "./arguments.ts";
import type { ModelRemark } from "./from-yaml.ts";
import { type Macro, macroOf } from "./macros.ts";
import { Refusal } from "./refusal.ts";
import { Scope } from "./scope.ts";
import { joined, Kept, limited, type Piece, piecesOf, type Term } from "./term.ts";

/** What a model's file tells dbt, however it is written. */
export interface Meaning {
  macro: Macro;
  type: ModelType;
  /** Where the call starts. */
  offset: number;
  arguments: Map<string, Term>;
  /** Of all its `config()` calls. */
  config: Map<string, Term>;
  /** The SQL, with `CALL` where the macro's goes. */
  sql: Piece[];
  /** Its calls that may do more than give a value. */
  effects: ReadonlySet<string>;
  remarks: ModelRemark[];
  /** The variables and YAML keys that have a value and that nothing reads. */
  unused: string[];
}

export const CALL = new Kept("{{ call }}");

const READABLE_TAGS = new Set(["set", "for", "if", "elif", "else", "call", "do", "break", "continue"]);

const LOGS = /^(log|print)$/;
const FORMATS = /^(to(json|yaml)|\w+\.(get|keys|values|items))$/;
const LOGGED: Remark = { text: "The model also logged its own variables, which the generated one does not.", path: [] };

/** What may give another value each time, or is changed later, so that it cannot be written out at each use. */
const UNREPEATABLE = new Set([
  "modules",
  "adapter",
  "run_query",
  "load_result",
  "random",
  "namespace",
  "dict",
  "cycler",
  "joiner",
]);
/** Over several `config()` calls, dbt joins the `ADDED_UP` lists and the `MERGED` mappings. Otherwise the last value wins. */
const ADDED_UP = new Set(["tags", "pre_hook", "post_hook", "packages"]);
const MERGED = new Set(["meta", "quoting", "column_types", "docs", "contract", "grants"]);

/** Reads a model whose line breaks are line feeds. Undefined where it calls no vault macro. Throws a `Refusal`. */
export function readModel(source: string, project: Project): Meaning | undefined {
  const nodes = readableNodes(source);
  const expressions: Expression[] = [];
  for (const expression of flattened(nodes).flatMap(expressionsOf)) within(expression, expressions);
  const usual = defaultPackage(project);
  const calls = expressions.filter(({ kind }) => kind === "call");
  const [first, second] = calls.flatMap((call) => {
    const macro = macroOf(call, usual);
    return macro ? { call, macro } : [];
  });
  if (!first) return undefined;
  const { call, macro } = first;
  if (second) throw new Refusal("it calls more than one vault macro", second.call.start);
  if (!macro.type) throw new Refusal(`${macro.name} is not a macro that dbtv-gen writes`, call.start);
  refuseNested(nodes, call, calls);
  return new ModelReader(source, project, expressions).read(nodes, call, macro, macro.type);
}

function readableNodes(source: string): Node[] {
  const nodes = parseTemplate(source);
  if (nodes instanceof JinjaError) {
    if (!nodes.isBroken) throw new Refusal(nodes.message, nodes.offset);
    const hint = "dbt cannot read it either. Fix it.";
    throw new Refusal(`its Jinja is broken: ${nodes.message}`, nodes.offset, hint);
  }
  for (const { name, start, isFiltered } of flattened(nodes).filter((node) => node.kind === "statement")) {
    if (!READABLE_TAGS.has(name)) throw new Refusal(`dbtv-gen does not read the tag {% ${name} %}`, start);
    if (isFiltered) throw new Refusal("dbtv-gen does not read a set block with a filter", start);
  }
  return nodes;
}

/** A generated model always makes its call and sets its config, so neither may depend on a condition. */
function refuseNested(nodes: readonly Node[], call: Expression, calls: readonly Expression[]): void {
  const printed = new Set(nodes.flatMap((node) => (node.kind === "output" ? node.expression : [])));
  if (!printed.has(call)) {
    const hint = "Give the call a {{ … }} of its own, outside any if or for. A condition can go into an argument.";
    throw new Refusal("its macro call is inside other Jinja", call.start, hint);
  }
  const topmost = new Set(
    nodes.flatMap((node) => (node.kind === "statement" && node.name !== "do" ? [] : expressionsOf(node))),
  );
  const nested = calls.find(
    (found) => /^config(\.set)?$/.test(calleeOf(found) ?? "") && !(topmost.has(found) && calleeOf(found) === "config"),
  );
  const hint = "Put the condition into the value, as in config(schema='a' if target.name == 'prod' else 'b').";
  if (nested) throw new Refusal("its config is set inside other Jinja", nested.start, hint);
}

class ModelReader {
  readonly #scope: Scope;
  readonly #config = new Map<string, Term>();
  readonly #uses: Map<string, Expression[]>;

  constructor(
    source: string,
    private readonly project: Project,
    expressions: readonly Expression[],
  ) {
    this.#scope = new Scope(source, project.vars);
    this.#uses = groupBy(
      expressions.filter(({ kind }) => kind === "name"),
      ({ name }) => name,
    );
  }

  read(nodes: readonly Node[], call: Expression, macro: Macro, type: ModelType): Meaning {
    const scope = this.#scope;
    let given = new Map<string, Term>();
    const sql = nodes.flatMap((node) => {
      if (node.kind !== "output" || node.expression !== call) return this.#printed(node);
      given = this.#standingAlone(() => argumentsOf(call, macro, type, scope, this.project));
      return CALL;
    });
    const unread = [...scope.unread.values()].flatMap((keys) => [...keys]);
    const notes = unread.map((key) => ({
      text: `The model's YAML also had ${key}, which the macro never got.`,
      path: [],
    }));
    const remarks = [...scope.remarks, ...notes];
    return {
      macro,
      type,
      offset: call.start,
      arguments: given,
      config: this.#config,
      sql: sql.map(withoutStrayTrim),
      effects: new Set(scope.effects),
      remarks,
      unused: this.#unused(),
    };
  }

  #unused(): string[] {
    const { variables, unread } = this.#scope;
    const entries = [
      ...[...unread].flatMap(([block, keys]) => [...block].filter(([key]) => keys.has(key))),
      ...[...variables].filter(([name]) => !this.#uses.has(name)),
    ];
    return [...new Set(entries.filter(([, term]) => !isBlank(term)).map(([name]) => name))];
  }

  #printed(node: Node): readonly Piece[] {
    if (isText(node)) return [node.text];
    const [expression] = expressionsOf(node);
    if (expression && calleeOf(expression) === "config") this.#configure(expression);
    else if (expression && this.#logsVariables(node, expression)) this.#scope.remarks.push(LOGGED);
    else if (node.kind === "output") return piecesOf(this.#scope.evaluate(node.expression), node.start);
    else if (node.kind === "statement") return node.name === "set" && this.#binds(node) ? [] : [this.#keep(node)];
    else this.#scope.remarks.push({ text: node.text, path: [] });
    return [];
  }

  /** Whether a node only shows the model's own variables in dbt's log. A generated model has no such variables. */
  #logsVariables(node: Node, expression: Expression): boolean {
    const { variables, effects } = this.#scope;
    const isAlone = node.kind === "output" || (node.kind === "statement" && node.name === "do");
    if (!isAlone || !LOGS.test(calleeOf(expression) ?? "") || effects.length > 0) return false;
    const parts = within(expression).slice(1);
    const isHarmless = (part: Expression) => part.kind !== "call" || FORMATS.test(calleeOf(part) ?? "");
    return parts.every(isHarmless) && parts.some(({ kind, name }) => kind === "name" && variables.has(name));
  }

  /** Makes a variable stand for its value from here on, unless the statement itself has to reach dbt. */
  #binds({ targets, expressions: [value], body, start }: Statement): boolean {
    const scope = this.#scope;
    const [name, another] = targets;
    if (
      name === undefined ||
      another !== undefined ||
      body?.some((node) => node.kind === "statement" && node.name === "set")
    )
      return false;
    const [effects, keptUses] = [scope.effects.length, scope.keptUses.length];
    const term = scope.valueFor(name, () =>
      value ? scope.evaluate(value) : joined((body ?? []).flatMap((node) => this.#printed(node))),
    );
    const uses = this.#uses.get(name)?.length ?? 0;
    const isUnrepeatable = value && uses > 1 && within(value).some((part) => UNREPEATABLE.has(part.name));
    if (isUnrepeatable || scope.keptUses.length > keptUses || (uses === 0 && scope.effects.length > effects))
      return false;
    scope.variables.set(name, limited(term, start));
    scope.kept.delete(name);
    return true;
  }

  #keep(statement: Statement): Kept {
    const scope = this.#scope;
    const nodes = flattened([statement]);
    for (const { name: tag, targets } of nodes.filter((node) => node.kind === "statement")) {
      const taken = targets.find((name) => scope.variables.has(name));
      if (taken !== undefined) throw decidedByDbt(taken, statement.start);
      // A loop's variables end with it.
      if (tag === "set") for (const name of targets) scope.kept.add(name);
    }
    const prose = nodes.map((node) => (isText(node) ? node.text : "")).join("");
    return new Kept(scope.rewritten(statement, nodes.flatMap(expressionsOf)), prose);
  }

  #configure(call: Expression): void {
    const { positional, named } = this.#standingAlone(() => this.#scope.arguments(call));
    const [given = named] = positional;
    if (!(given instanceof Map) || positional.length + Math.min(named.size, 1) > 1)
      throw new Refusal("only dbt can tell which keys this config() sets", call.start);
    for (const [typed, term] of given) {
      const key = typed.startsWith("+") ? typed : configKey(typed);
      this.#config.set(key, this.#config.has(key) ? combined(key, this.#config.get(key), term, call.start) : term);
    }
  }

  /** Arguments and config go into the YAML, where the variables of the SQL around the call do not reach. */
  #standingAlone<T>(read: () => T): T {
    const before = this.#scope.keptUses.length;
    const result = read();
    const use = this.#scope.keptUses[before];
    if (use) throw decidedByDbt(use.name, use.start);
    return result;
  }
}

function isBlank(term: Term): boolean {
  return term instanceof Map ? term.size === 0 : !term || (Array.isArray(term) && term.length === 0);
}

/** When a `set` is removed, the `-` of the tag next to it would trim white space that it did not touch before. */
function withoutStrayTrim(piece: Piece, index: number, pieces: readonly Piece[]): Piece {
  if (!(piece instanceof Kept) || piece === CALL) return piece;
  const [before, after] = [pieces[index - 1], pieces[index + 1]];
  let { source } = piece;
  if (typeof before === "string" && /\s$/.test(before)) source = source.replace(/^\{%-/, "{%");
  if (typeof after === "string" && /^\s/.test(after)) source = source.replace(/-%\}$/, "%}");
  return new Kept(source, piece.prose);
}

function decidedByDbt(name: string, offset: number): Refusal {
  const hint = "Give it its value in one expression, such as 'a' if target.name == 'prod' else 'b'.";
  return new Refusal(`the value of ${name} is only known when dbt runs the model's statements`, offset, hint);
}

function combined(key: string, earlier: Term, later: Term, offset: number): Term {
  if (!ADDED_UP.has(key) && !MERGED.has(key)) return later;
  if (MERGED.has(key) && key !== "grants" && earlier instanceof Map && later instanceof Map)
    return new Map([...earlier, ...later]);
  const isItem = (term: Term) => typeof term === "string" || Array.isArray(term) || term instanceof Map;
  if (ADDED_UP.has(key) && isItem(earlier) && isItem(later)) return [earlier, later].flat();
  throw new Refusal(`only dbt can join the two values that its config gives ${key}`, offset);
}
