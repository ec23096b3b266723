import { materializedElsewhere } from "../../dbt/declared-config.ts";
import { inheritedConfig } from "../../dbt/model-config.ts";
import type { Project } from "../../dbt/project.ts";
import type { Original } from "./originals.ts";
import type { Meaning } from "./read-model.ts";
import { plainSql } from "./sql.ts";
import { Kept, Live, type Piece, type Term, Text, termOf } from "./term.ts";

/** The first thing that a generated model would tell dbt differently. */
interface Difference {
  /** Such as `src_pk would be "A" in place of "B"`. */
  text: string;
  /** The argument or config key that it is about. */
  key?: string;
}

const ABSENT = new Live("absent");
const FROM_PROPERTIES = new Live("what its properties file says");
const LONGEST_SHOWN = 70;

/** Compares what two texts of one model mean. It knows nothing of how the second was made from the first. */
export function differenceOf(
  original: Original<Meaning>,
  generated: Meaning,
  project: Project,
): Difference | undefined {
  const { reading } = original;
  if (reading.macro.name !== generated.macro.name)
    return { text: `it would call ${generated.macro.name} instead of ${reading.macro.name}` };
  const configOf = (meaning: Meaning) => configInEffect(meaning, original, project);
  const inKeys = amongKeys(reading.arguments, generated.arguments) ?? amongKeys(configOf(reading), configOf(generated));
  if (inKeys) return inKeys;
  if (!samePieces(plainSql(reading), plainSql(generated))) return { text: "the SQL around its call would change" };
  const lost = [...reading.effects].find((call) => !generated.effects.has(call));
  return lost === undefined ? undefined : { text: `it would no longer call ${clipped(lost)}` };
}

/** The model's own config, with the materialization that dbt uses and the settings that the package finds. */
function configInEffect(
  { config: own, macro }: Meaning,
  { name, path }: Original,
  project: Project,
): Map<string, Term> {
  const inherited = mappingIn(termOf(inheritedConfig(project, path)));
  const top = new Map(own);
  const meta = new Map(mappingIn(own.get("meta")));
  const fallback = materializedElsewhere(project, name) ? FROM_PROPERTIES : (inherited.get("materialized") ?? "view");
  if (!top.has("materialized")) top.set("materialized", fallback);
  const byPlace = { top: [own, inherited], meta: [mappingIn(own.get("meta")), mappingIn(inherited.get("meta"))] };
  const { keys = [], places = [] } = macro.conventions.settings?.(project) ?? {};
  const layers = places.flatMap((place) => byPlace[place]);
  for (const key of keys) {
    const source = layers.find((layer) => layer.has(key));
    if (source) top.set(key, source.get(key));
    meta.delete(key);
  }
  if (own.get("meta") instanceof Map) top.delete("meta");
  return new Map([...top, ...[...meta].map(([key, term]): [string, Term] => [`meta.${key}`, term])]);
}

function mappingIn(term: Term): Map<string, Term> {
  return term instanceof Map ? term : new Map();
}

function amongKeys(
  before: ReadonlyMap<string, Term>,
  after: ReadonlyMap<string, Term>,
  path = "",
): Difference | undefined {
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const at = (side: ReadonlyMap<string, Term>) => (side.has(key) ? side.get(key) : ABSENT);
    const text = between(at(before), at(after), path + key);
    if (text) return { text, key };
  }
  return undefined;
}

/** Inside an argument the order of keys counts, since it is the order of columns. */
function between(before: Term, after: Term, path: string): string | undefined {
  if (before instanceof Map && after instanceof Map) {
    const keys = [...after.keys()];
    const reordered = [...before.keys()].some((key, index) => key !== keys[index]);
    return (
      amongKeys(before, after, `${path}.`)?.text ?? (reordered ? `the keys of ${path} would change order` : undefined)
    );
  }
  if (Array.isArray(before) && Array.isArray(after) && before.length === after.length)
    return before.map((item, index) => between(item, after[index], `${path}[${index}]`)).find(Boolean);
  return isSame(before, after)
    ? undefined
    : `${path} would be ${clipped(shown(after))} instead of ${clipped(shown(before))}`;
}

function isSame(before: Term | Kept, after: Term | Kept): boolean {
  if (before === ABSENT || after === ABSENT) return before === after;
  if (before instanceof Text) return after instanceof Text && samePieces(before.pieces, after.pieces);
  if (before instanceof Live) return after instanceof Live && before.source === after.source;
  return before instanceof Kept ? after instanceof Kept && before.source === after.source : before === after;
}

function samePieces(before: readonly Piece[], after: readonly Piece[]): boolean {
  return before.length === after.length && before.every((piece, index) => isSame(piece, after[index]));
}

function shown(term: Term | Kept): string {
  if (term instanceof Live || term instanceof Kept) return term.source;
  if (term instanceof Text) return term.pieces.map(shown).join(" ~ ");
  if (term instanceof Map) return `{${[...term].map(([key, item]) => `${key}: ${shown(item)}`).join(", ")}}`;
  if (Array.isArray(term)) return `[${term.map(shown).join(", ")}]`;
  return term === null ? "none" : (JSON.stringify(term) ?? "undefined");
}

function clipped(text: string): string {
  const line = text.replace(/\s+/g, " ");
  return line.length > LONGEST_SHOWN ? `${line.slice(0, LONGEST_SHOWN)}…` : line;
}
