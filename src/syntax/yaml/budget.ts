/** How much text a value stands for once aliases and includes are written out, and how deep it nests. */
export interface ExpandedSize {
  size: number;
  depth: number;
}

/** What each value adds to a size, beside its characters. */
export const VALUE_SIZE = 8;

const MILLION = 1_000_000;
const ONE_REPEAT = 4 * MILLION;
const ALL_REPEATS = 500 * MILLION;
const FREE_COPIES = 250_000;

/** Counts what aliases and repeated includes add, without expanding them: a few lines can stand for terabytes. */
export class Budget {
  #repeated = 0;
  #copiesLeft = FREE_COPIES;

  /** For the second reading of a document, which is known to be within the limits. */
  static unlimited(): Budget {
    const budget = new Budget();
    budget.read(Number.POSITIVE_INFINITY);
    return budget;
  }

  /** The limit on copies grows with the text that is read, so that the time for copying stays linear in the input. */
  read(characters: number): void {
    this.#copiesLeft += characters / 4;
  }

  /** Counts one alias or repeated include. Like `copy`, it returns an error message once a limit is exceeded. */
  repeat({ size }: ExpandedSize): string | undefined {
    this.#repeated += size;
    if (size > ONE_REPEAT)
      return `This expands to more than ${ONE_REPEAT / MILLION} MB of YAML, the limit for one alias or repeated include.`;
    if (this.#repeated <= ALL_REPEATS) return undefined;
    return `Aliases and repeated includes expand to more than ${ALL_REPEATS / MILLION} MB of YAML, the limit for a project.`;
  }

  copy(entries: number): string | undefined {
    this.#copiesLeft -= entries;
    if (this.#copiesLeft >= 0) return undefined;
    return `Merge keys (<<) and repeated includes copy too many entries: the limit is ${FREE_COPIES}, and one for every 4 bytes of YAML.`;
  }
}
