import type { Location } from "./diagnostic.ts";

/** Keys and list positions, from the outside in. */
export type Path = readonly (string | number)[];

/** A value in a file. Making one is cheap: its line is looked up only when a diagnostic asks. */
export interface Place {
  /** In a YAML document: the way here from its top, with its includes in place. */
  readonly path?: Path;
  /** A place further in. A step that the file lacks is ignored, so the nearest enclosing place is found. */
  at(...path: Path): Place;
  /** The first key or value with this text at or below here; this place itself if there is none. */
  find(text: string): Place;
  /** Where the value starts, or its key when the value is a mapping or a list. */
  locate(): Location;
  /** Where the value's key stands. */
  locateKey(): Location;
  /** A scalar as it was typed, before YAML made a boolean of it. */
  typed(): string | undefined;
  /** Whether a YAML anchor is set here or below. */
  holdsAnchor(): boolean;
}

/** A file's text with the name under which messages show it. */
export class SourceText {
  #lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  locate(offset: number): Location {
    this.#lineStarts ??= lineStarts(this.text);
    const starts = this.#lineStarts;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const start = starts[low] ?? 0;
    const sourceLine = this.text.slice(start, starts[low + 1]).trimEnd();
    return { file: this.file, line: low + 1, column: offset - start + 1, sourceLine };
  }
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
  return starts;
}
