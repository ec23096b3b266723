// Where each value of a hand-written model is typed. The file is read for this only when a diagnostic asks.
import { lazy } from "../../base/collections.ts";
import { type Place, SourceText } from "../../base/diagnostics/place.ts";
import { isMapping, mappingOf, type Value } from "../../base/value.ts";
import { configKey } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import { JinjaError } from "../../syntax/jinja/error.ts";
import { calleeOf, type Expression } from "../../syntax/jinja/expression.ts";
import { expressionsOf, isText, type Node, parseTemplate } from "../../syntax/jinja/template.ts";
import { type Spot, YamlPlace } from "../../syntax/yaml/place.ts";
import { parseTree, resolved, type YamlNode } from "../../syntax/yaml/tree.ts";
import { positionalNames } from "./arguments.ts";
import type { Original } from "./originals.ts";
import type { Meaning } from "./read-model.ts";

interface Spotted {
  value: Value;
  spot: Spot;
  /** For a text: its parts, each with its offset in the file. */
  segments?: Segment[];
}

interface Segment {
  text: string;
  offset: number;
}

type Entry = [key: string, value: Spotted];

/** Stands for what only dbt can print. YAML takes it for a letter. */
const UNKNOWN = "\ue000";

/** A value that doubles with each `set` is followed no further than this many parts. */
const MOST_PARTS = 10_000;

/** The model as if it were an entry of a config, with `name`, `model_type`, `config` and `dbtvault_arguments`. */
export function placeOf(original: Original<Meaning>, project: Project): Place {
  return new YamlPlace(lazy(() => new SpotReader(original, project).root()));
}

/** Follows the same steps as `Scope`, which has accepted the file. A value that it cannot follow lies at its expression. */
class SpotReader {
  readonly #source: SourceText;
  readonly #variables = new Map<string, Spotted>();
  readonly #fromYaml = new Map<YamlNode, Spotted>();

  constructor(
    private readonly original: Original<Meaning>,
    private readonly project: Project,
  ) {
    this.#source = new SourceText(original.path, original.text);
  }

  root(): Spot {
    const { offset } = this.original.reading;
    const nodes = parseTemplate(this.original.text);
    const config: Entry[] = [];
    const given: Entry[] = [];
    for (const node of nodes instanceof JinjaError ? [] : nodes) {
      const [expression] = expressionsOf(node);
      if (expression?.start === offset) given.push(...this.#arguments(expression));
      else if (expression && calleeOf(expression) === "config") config.push(...this.#keywords(expression, configKey));
      else this.#bind(node);
    }
    const parts: Entry[] = [
      ["config", this.#mapping(config, offset)],
      ["dbtvault_arguments", this.#mapping(given, offset)],
    ];
    return this.#mapping(parts, offset).spot;
  }

  #bind(node: Node): void {
    if (node.kind !== "statement" || node.name !== "set") return;
    const [[name], [value]] = [node.targets, node.expressions];
    if (name === undefined) return;
    const { text } = this.original;
    const printed = () => (node.body ?? []).flatMap((part) => this.#printed(part));
    const found = value ? this.#evaluate(value) : this.#text(printed(), node.start);
    this.#variables.set(name, this.#named(found, text.indexOf(name, text.indexOf("set", node.start) + "set".length)));
  }

  #printed(node: Node): Segment[] {
    if (isText(node)) return [{ text: node.text, offset: node.start }];
    if (node.kind === "output") return segmentsOf(this.#evaluate(node.expression), node.start);
    return node.kind === "comment" ? [] : [{ text: UNKNOWN, offset: node.start }];
  }

  #arguments(call: Expression): Entry[] {
    const { macro, type } = this.original.reading;
    const { conventions } = macro;
    const former = Object.entries(conventions.formerNames?.(type, this.project) ?? {});
    const unnamed = call.parts.slice(1).filter(({ label }) => label === undefined);
    const labelled = { ...call, parts: call.parts.filter((part) => !unnamed.includes(part)) };
    const named = this.#keywords(labelled, (key) => former.find(([, old]) => old === key)?.[0] ?? key);
    const names = positionalNames(unnamed.length, new Map(named), conventions.signatures(type, this.project), type);
    const all = [...unnamed.map((part, index): Entry => [names?.[index] ?? "", this.#evaluate(part)]), ...named];
    const yaml = all.find(([name]) => name === conventions.yamlArgument);
    return [...all, ...this.#entriesOf(yaml && this.#yaml(yaml[1]))];
  }

  /** A call's keyword arguments, with those of each mapping that it is passed whole. */
  #keywords({ parts: [, ...given] }: Expression, rename = (key: string) => key): Entry[] {
    const entries = given.flatMap((argument): Entry[] => {
      const { label = "**", start } = argument;
      const found = this.#evaluate(argument);
      if (label.startsWith("*")) return this.#entriesOf(found);
      return [[label, this.#named(found, this.original.text.lastIndexOf(label, start - 1))]];
    });
    return entries.map(([key, found]) => [rename(key), found]);
  }

  #evaluate(expression: Expression): Spotted {
    return this.#follow(expression) ?? { value: null, spot: this.#spotAt(expression.start) };
  }

  #follow(expression: Expression): Spotted | undefined {
    const { kind, name, value, parts, start } = expression;
    const [first, second] = parts;
    if (kind === "name") return this.#variables.get(name);
    if (kind === "call") return this.#call(expression);
    if (typeof value === "string") return this.#text([{ text: value, offset: start + 1 }], start);
    if (kind === "constant") return { value: value ?? null, spot: { ...this.#spotAt(start), text: String(value) } };
    if (kind === "dict") return this.#mapping(this.#pairs(parts), start);
    if (kind === "attribute") return this.#member(first, name);
    if (kind === "item") return this.#member(first, second && this.#evaluate(second).value);
    if (kind === "group") return first && this.#follow(first);
    if (kind === "filter") return (first && this.#follow(first)) ?? (second && this.#follow(second));
    const operands = parts.map((part) => this.#evaluate(part));
    if (kind === "list") return this.#list(operands, start);
    return name === "+" || name === "~" ? this.#sum(operands, start) : undefined;
  }

  #call(call: Expression): Spotted | undefined {
    const [callee, first, second] = call.parts;
    if (calleeOf(call) === "dict") return this.#mapping(this.#keywords(call), call.start);
    if (calleeOf(call) === "fromyaml") return first && this.#yaml(this.#evaluate(first));
    if (callee?.kind !== "attribute" || callee.name !== "get" || !first) return undefined;
    return this.#member(callee.parts[0], this.#evaluate(first).value) ?? (second && this.#follow(second));
  }

  #pairs(parts: readonly Expression[]): Entry[] {
    return parts.flatMap((key, index): Entry[] => {
      const item = index % 2 === 0 ? parts[index + 1] : undefined;
      return item ? [[String(this.#evaluate(key).value), this.#under(key.start, this.#evaluate(item))]] : [];
    });
  }

  #member(owner: Expression | undefined, key: Value | undefined): Spotted | undefined {
    return this.#entriesOf(owner && this.#follow(owner)).find(([found]) => found === String(key))?.[1];
  }

  #sum(operands: readonly Spotted[], offset: number): Spotted {
    const items = operands.flatMap((operand) => this.#entriesOf(operand).map(([, item]) => item));
    if (operands.some(({ value }) => Array.isArray(value))) return this.#list(items.slice(0, MOST_PARTS), offset);
    return this.#text(
      operands.flatMap((operand) => segmentsOf(operand, offset)),
      offset,
    );
  }

  #yaml({ value, segments }: Spotted): Spotted | undefined {
    const root = segments && parseTree(new SourceText("", String(value))).value;
    return root && this.#node(root, (offset) => inFile(segments, offset));
  }

  #node(given: YamlNode, place: (offset: number) => number): Spotted {
    const node = resolved(given);
    const known = this.#fromYaml.get(node);
    if (known) return known;
    const start = place(node.start);
    const entries = node.children.flatMap((child): Entry[] => {
      const found = this.#node(child, place);
      if (child.key === "<<") return this.#merged(found);
      return [[child.key ?? "", child.key === undefined ? found : this.#under(place(child.entryStart), found)]];
    });
    const items = entries.map(([, item]) => item);
    let found: Spotted = { value: node.text, spot: { ...this.#spotAt(start), text: node.text } };
    if (node.kind === "mapping") found = this.#mapping(entries, start);
    if (node.kind === "list") found = this.#list(items, start);
    this.#fromYaml.set(node, found);
    return found;
  }

  #merged(bases: Spotted): Entry[] {
    const entries = this.#entriesOf(bases);
    return Array.isArray(bases.value) ? entries.toReversed().flatMap(([, base]) => this.#entriesOf(base)) : entries;
  }

  #entriesOf(container: Spotted | undefined): Entry[] {
    const value = container?.value;
    if (!isMapping(value) && !Array.isArray(value)) return [];
    const members = container?.spot.members?.();
    return Object.entries(value).flatMap(([key, item]): Entry[] => {
      const spot = members?.get(key);
      return spot ? [[key, { value: item, spot }]] : [];
    });
  }

  #mapping(entries: readonly Entry[], offset: number): Spotted {
    const value = mappingOf(new Map(entries.map(([key, item]) => [key, item.value])));
    return { value, spot: this.#holding(entries, offset) };
  }

  #list(items: readonly Spotted[], offset: number): Spotted {
    const value = items.map((item) => item.value);
    const entries = items.map((item, index): Entry => [String(index), item]);
    return { value, spot: this.#holding(entries, offset) };
  }

  #holding(entries: readonly Entry[], offset: number): Spot {
    const members = new Map(entries.map(([key, { spot }]) => [key, spot]));
    return { ...this.#spotAt(offset), members: () => members };
  }

  #text(given: readonly Segment[], offset: number): Spotted {
    const segments = given.slice(0, MOST_PARTS);
    const text = segments.map((segment) => segment.text).join("");
    return { value: text, spot: { ...this.#spotAt(offset), text }, segments };
  }

  /** A value keeps the first name that it gets, since that stands where it is typed. */
  #named(found: Spotted, offset: number): Spotted {
    return found.spot.key ? found : this.#under(offset, found);
  }

  #under(keyOffset: number, found: Spotted): Spotted {
    return { ...found, spot: { ...found.spot, key: this.#spotAt(keyOffset) } };
  }

  #spotAt(offset: number): Spot {
    return { source: this.#source, offset };
  }
}

function segmentsOf({ segments, spot }: Spotted, offset: number): Segment[] {
  return segments ?? [spot.text === undefined ? { text: UNKNOWN, offset } : { text: spot.text, offset: spot.offset }];
}

/** The offset in the file of an offset in the joined segments. */
function inFile(segments: readonly Segment[], offset: number): number {
  let rest = offset;
  for (const [index, segment] of segments.entries()) {
    if (rest < segment.text.length || index === segments.length - 1) return segment.offset + rest;
    rest -= segment.text.length;
  }
  return 0;
}
