import { isDeepStrictEqual } from "node:util";
import { type Path, SourceText } from "../../base/diagnostics/place.ts";
import type { Remark } from "../../config/drafts.ts";
import { exactNumber } from "../../syntax/jinja/expression.ts";
import { hidesJinja, Masked } from "../../syntax/jinja/mask.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import { parseTree, type YamlNode } from "../../syntax/yaml/tree.ts";
import { Refusal } from "./refusal.ts";
import { isTextual, joined, Kept, Live, limited, type Piece, spelling, type Term, Text, template } from "./term.ts";

// The plain scalars that PyYAML, which `fromyaml` is, takes for something other than text.
const TRUE = /^(?:yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(?:no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const NULL = /^(?:~|null|Null|NULL|)$/;
const INTEGER = /^[-+]?(?:0b[01_]+|0[0-7_]*|0x[\da-fA-F_]+|[1-9][\d_]*(?::[0-5]?\d)*)$/;
const FLOAT =
  /^(?:(?:[-+]?\d[\d_]*\.|\.\d)[\d_]*(?:[eE][-+]\d+)?|[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*|[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const TIME =
  /^(?:\d{4}-\d\d-\d\d|\d{4}-\d\d?-\d\d?(?:[Tt]|[ \t]+)\d\d?:\d\d:\d\d(?:\.\d*)?(?:[ \t]*(?:Z|[-+]\d\d?(?::\d\d)?))?)$/;

/** The characters that have a special meaning inside a scalar of each style. */
const SPECIAL = { "'": /['\n]/, '"': /["\\\n]/, plain: /\n|:\s|\s#|^\s|[\s:]$/, flow: /[\n,[\]{}]|:\s|\s#|^\s|[\s:]$/ };

const MOST_LOCATED = 200;

export interface ModelRemark extends Remark {
  /** For a repeated key that replaces another value. `offset` is in the model's text. */
  overwrites?: { key: string; offset: number };
}

/** The text of the model that holds the YAML, and the list that takes the YAML's comments. */
interface Holder {
  source: string;
  remarks: ModelRemark[];
}

/** What `fromyaml` makes of a text. Jinja in it must stay inside one scalar. `offset` is that of the call. */
export function fromYaml(text: string | Text, offset: number, holder: Holder): Term {
  const masked = new Masked(text instanceof Text ? text.pieces : [text]);
  const { value: root, diagnostics } = parseTree(new SourceText("", masked.text));
  if (root) return new YamlReader(masked, offset, holder).document(root);
  if (masked.reveal(masked.text).some((piece) => piece instanceof Kept)) throw shapedByJinja(offset);
  const { sourceLine = "", line = 1, hint } = diagnostics[0] ?? {};
  const lineStart = masked.text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  const faulty = offsetIn(holder.source, masked, lineStart) ?? offset;
  throw new Refusal(`its YAML cannot be read at: ${template(masked.reveal(sourceLine.trim()))}`, faulty, hint);
}

/** Where a character of the YAML stands in the model's text. It is found by the text since the last Jinja. */
function offsetIn(source: string, masked: Masked<Live | Kept>, offset: number): number | undefined {
  const restOfLine = /^[^\n\ue000]*/.exec(masked.text.slice(offset))?.[0] ?? "";
  const before = masked.reveal(masked.text.slice(0, offset) + restOfLine).at(-1);
  if (typeof before !== "string" || !source.includes(before)) return undefined;
  return source.indexOf(before) + before.length - restOfLine.length;
}

function shapedByJinja(offset: number): Refusal {
  const hint = "A config can hold Jinja inside one value, or as a whole value.";
  return new Refusal("the structure of its YAML depends on Jinja", offset, hint);
}

/** A date or an unusual number has no literal that is sure to be the same, so dbt is asked to read it again. */
function plainScalar(text: string): Term {
  if (NULL.test(text)) return null;
  if (TRUE.test(text) || FALSE.test(text)) return TRUE.test(text);
  if (!INTEGER.test(text) && !FLOAT.test(text) && !TIME.test(text)) return text;
  return exactNumber(text) ?? new Live(`fromyaml(${jinjaString(text)})`);
}

/** Whether a value is itself again once it has been printed and read as YAML. */
function survivesYaml(term: Term): boolean {
  if (Array.isArray(term)) return term.every((item) => typeof item === "string" && /^[\w !.-]*$/.test(item));
  if (typeof term !== "string") return typeof term === "boolean" || typeof term === "number";
  return /^\w/.test(term) && !SPECIAL.plain.test(term) && plainScalar(term) === term;
}

class YamlReader {
  readonly #read = new Map<YamlNode, Term>();
  /** Up to where the text has been searched for comments, and the value that ends there. */
  #passed: { offset: number; path: Path } = { offset: 0, path: [] };

  constructor(
    private readonly masked: Masked<Live | Kept>,
    private readonly offset: number,
    private readonly holder: Holder,
  ) {}

  document(root: YamlNode): Term {
    const term = this.#node(root, []);
    this.#passTo(this.masked.text.length, []);
    return term;
  }

  #node(node: YamlNode, path: Path): Term {
    if (node.parent) this.#passTo(node.entryStart, path);
    const lead = this.masked.text.slice(node.labelEnd, node.start).replace(/#.*/g, "");
    if (lead.includes("!")) throw this.#tagged(lead.trim(), node.labelEnd + lead.indexOf("!"));
    this.#passed = { offset: node.labelEnd, path };
    const term = this.#value(node, path);
    this.#read.set(node, limited(term, this.offset));
    return term;
  }

  #value(node: YamlNode, path: Path): Term {
    if (node.kind === "list") return node.children.map((item, index) => this.#node(item, [...path, index]));
    if (node.kind === "mapping") return this.#mapping(node, path);
    this.#passTo(node.start, path);
    this.#passed = { offset: node.end, path };
    if (node.kind === "null") return null;
    if (node.kind === "scalar") return this.#scalar(this.#textOf(node), node.start, node);
    if (node.target && this.#read.has(node.target)) return this.#read.get(node.target);
    throw new Refusal("an alias in its YAML has no anchor before it", this.#inModel(node.start));
  }

  /** PyYAML ends a block scalar with a line break only if the text has one there, which `{%- endset` takes away. */
  #textOf({ text, style, end }: YamlNode): string {
    return style === "text" && !this.masked.text.includes("\n", end) ? text.replace(/\n$/, "") : text;
  }

  /** As in Python, a repeated key keeps its first place and its last value. Merged keys come first. */
  #mapping(node: YamlNode, path: Path): Term {
    const merged: [string, Term][] = [];
    const entries = new Map<string, Term>();
    for (const child of node.children) {
      const key = this.#key(child);
      const value = this.#node(child, [...path, key]);
      if (key === "<<" && this.masked.text[child.entryStart] === "<") merged.push(...this.#merged(value));
      else {
        if (entries.has(key)) {
          const isSame = isDeepStrictEqual(entries.get(key), value);
          const overwrites = isSame ? undefined : { key, offset: this.#inModel(child.entryStart) };
          const text = `${key} was given twice. This, the last, counted.`;
          this.holder.remarks.push({ text, path: [...path, key], overwrites });
        }
        entries.set(key, value);
      }
    }
    return merged.length > 0 ? new Map([...merged, ...entries]) : entries;
  }

  #merged(value: Term): [string, Term][] {
    return (Array.isArray(value) ? value.toReversed() : [value]).flatMap((base) => {
      if (base instanceof Map) return [...base];
      throw new Refusal("a << in its YAML merges something other than a mapping", this.offset);
    });
  }

  #key(child: YamlNode): string {
    const typed = child.key ?? "";
    const key = this.#scalar(typed, child.entryStart, child);
    if (typeof key === "string" || (isTextual(key) && hidesJinja(typed))) return spelling(key);
    throw new Refusal(
      `YAML does not read the key ${typed} as text`,
      this.#inModel(child.entryStart),
      "Put it in quotes.",
    );
  }

  #scalar(text: string, start: number, node: YamlNode): Term {
    const first = this.masked.text[start];
    if (first === "!") throw this.#tagged(text, start);
    const isQuoted = first === '"' || first === "'";
    const isPlain = !isQuoted && first !== "|" && first !== ">";
    if (!hidesJinja(text)) return isPlain ? plainScalar(text) : text;
    const pieces = this.masked.reveal(text);
    const unquoted = node.parent?.style === "block" ? "plain" : "flow";
    const style = isQuoted ? first : unquoted;
    const [only] = pieces;
    if (isPlain && style === "plain" && pieces.length === 1 && only instanceof Live) return this.#whole(only);
    if (!pieces.every((piece) => staysInside(piece, style))) throw shapedByJinja(this.offset);
    return joined(pieces);
  }

  /** In `key: {{ expression }}`, Jinja prints the value, and that text is then parsed as YAML. */
  #whole(live: Live): Term {
    const { today, fixed, loose } = live.facts;
    if (survivesYaml(today)) return fixed ? today : live;
    if (typeof today === "string" && today.includes("\n")) throw shapedByJinja(this.offset);
    return new Live(`fromyaml(${loose ? `(${live.source})` : live.source} | string)`);
  }

  /** A comment is about the value on its line, else about the next one. */
  #passTo(offset: number, next: Path): void {
    const { offset: from, path } = this.#passed;
    const gap = this.masked.text.slice(from, offset);
    const lines = gap.includes("#") ? gap.split("\n") : [];
    for (const [index, line] of lines.entries()) {
      const comment = /(?:^|\s)#(.*)/.exec(line)?.[1];
      if (comment)
        this.holder.remarks.push({ text: template(this.masked.reveal(comment)), path: index === 0 ? path : next });
    }
    this.#passed = { offset: Math.max(from, offset), path };
  }

  #tagged(text: string, start: number): Refusal {
    return new Refusal(`YAML reads ${text} as a tag`, this.#inModel(start), "Put a constant in quotes.");
  }

  /** Each search reads the whole text, so only a model's first mistakes get their own line. */
  #inModel(offset: number): number {
    const { source, remarks } = this.holder;
    return (remarks.length < MOST_LOCATED ? offsetIn(source, this.masked, offset) : undefined) ?? this.offset;
  }
}

/** Whether a piece's output stays text of its scalar. A var whose value has a quote in it could end the scalar. */
function staysInside(piece: Piece, style: keyof typeof SPECIAL): boolean {
  if (typeof piece === "string") return true;
  if (piece instanceof Kept) return (style === '"' || style === "'") && !SPECIAL[style].test(piece.prose);
  const { today } = piece.facts;
  if (today === undefined) return style !== "flow";
  return (typeof today !== "object" || today === null) && !SPECIAL[style].test(String(today));
}
