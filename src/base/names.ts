import { hash } from "node:crypto";

const SPELT_OUT: Record<string, string> = { ß: "ss", æ: "ae", ø: "o", œ: "oe", đ: "d", ł: "l", þ: "th" };

/** The words of a name in lower case: `OrderLineID` and `ORDER LINE-ID` have the same three. */
export function wordsOf(name: string): string[] {
  // The Unicode patterns below are slow to compile, and most names do not need them.
  if (/^([A-Z_]+|[a-z_]+)$/.test(name)) return name.toLowerCase().split("_").filter(Boolean);
  const parted = name.normalize().replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, " ");
  return parted.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** In ASCII letters, digits and underscores. Empty where the name has none of them. */
export function snakeCase(name: string): string {
  const plain = wordsOf(name).map((word) => word.normalize("NFD").replace(/[^a-z\d]/g, (c) => SPELT_OUT[c] ?? ""));
  return plain.filter(Boolean).join("_");
}

/** By the regular rules of English, and unchanged where they are in doubt. */
export function singular(word: string): string {
  if (/(ss|us|is|news|series|species|_s|^.{0,2})$/.test(word)) return word;
  if (/(ss|x|ch|sh|(stat|b|camp|bon)us)es$/.test(word)) return word.slice(0, -2);
  return /(?<!mov|cook|^[tp])ies$/.test(word) ? `${word.slice(0, -3)}y` : word.replace(/s$/, "");
}

/** A name of at most this many bytes. A long one ends in a digest, so that two of them stay apart. */
export function shortened(name: string, bytes: number): string {
  if (Buffer.byteLength(name) <= bytes) return name;
  const start = Buffer.from(name).subarray(0, bytes - 7);
  return `${start.toString().replace(/[_\ufffd]+$/, "")}_${hash("sha256", name).slice(0, 6)}`;
}

/** Hands out names that differ by more than letter case. */
export class UniqueNames {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  constructor(
    taken: Iterable<string> = [],
    private readonly bytes = Infinity,
  ) {
    for (const name of taken) this.#taken.add(name.toLowerCase());
  }

  has(name: string): boolean {
    return this.#taken.has(name.toLowerCase());
  }

  /** The first of these that is free, else the last with a number. */
  claim(...choices: string[]): string {
    const last = choices.at(-1) ?? "";
    let name = choices.map((choice) => shortened(choice, this.bytes)).find((choice) => !this.has(choice));
    while (name === undefined || this.has(name)) {
      const count = (this.#counts.get(last) ?? 1) + 1;
      this.#counts.set(last, count);
      name = shortened(`${last}_${count}`, this.bytes);
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
