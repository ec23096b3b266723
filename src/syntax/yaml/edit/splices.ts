interface Splice {
  start: number;
  end: number;
  text: string;
  indent: number;
}

/** Changes to one text, all given by offsets into the original and made in one pass. */
export class Splices {
  readonly #splices: Splice[] = [];

  constructor(private readonly original: string) {}

  replace(start: number, end: number, text: string): void {
    this.#splices.push({ start, end, text, indent: Infinity });
  }

  /** Of the lines that go to one spot, those further in come first: they end the entry that the others follow. */
  insertLines(at: number, lines: string, indent: number): void {
    this.#splices.push({ start: at, end: at, text: lines, indent });
  }

  result(): string {
    const ordered = this.#splices.toSorted((a, b) => a.start - b.start || a.end - b.end || b.indent - a.indent || 0);
    const parts: string[] = [];
    let done = 0;
    for (const { start, end, text } of ordered) {
      if (start > done) parts.push(this.original.slice(done, start));
      parts.push(text);
      done = Math.max(done, end);
    }
    return parts.join("") + this.original.slice(done);
  }
}
