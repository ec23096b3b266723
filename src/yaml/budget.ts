/** How much text a value stands for once aliases and includes are written out, and how deep it nests. */
export interface Bulk {
  size: number;
  depth: number;
}

/** What each value adds to a size, beside its characters. */
export const VALUE_SIZE = 8;

const MILLION = 1_000_000;
const ONE_REPEAT = 4 * MILLION;
const ALL_REPEATS = 500 * MILLION;
const MERGED_KEYS = 3 * MILLION;

/** Counts what aliases and repeated includes add, without expanding them: a few lines can stand for terabytes. */
export class Budget {
  #repeated = 0;
  #merged = 0;

  /** Each returns what is wrong once a limit is passed. */
  repeat({ size }: Bulk): string | undefined {
    this.#repeated += size;
    if (size > ONE_REPEAT)
      return `This stands for more than ${ONE_REPEAT / MILLION} MB of YAML, the limit for one alias or repeated include.`;
    if (this.#repeated <= ALL_REPEATS) return undefined;
    return `Aliases and repeated includes stand for more than ${ALL_REPEATS / MILLION} MB of YAML, the limit for a project.`;
  }

  merge(keys: number): string | undefined {
    this.#merged += keys;
    if (this.#merged <= MERGED_KEYS) return undefined;
    return `Merge keys (<<) copy more than ${MERGED_KEYS / MILLION} million keys, the limit for a project.`;
  }
}
