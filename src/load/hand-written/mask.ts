import type { Piece } from "./term.ts";

/** Private-use characters, which YAML and SQL both take for letters. */
const STAND_IN = /\ue000(\d+)\ue001/;

/** A text with a word in place of each piece of Jinja, so that it can be read as YAML or SQL. */
export class Masked {
  readonly text: string;
  readonly #hidden: Piece[] = [];

  constructor(pieces: readonly Piece[]) {
    const hide = (piece: Piece) => `\ue000${this.#hidden.push(piece) - 1}\ue001`;
    this.text = pieces
      .map((piece) => (typeof piece === "string" ? piece.replace(/\ue000/g, hide) : hide(piece)))
      .join("");
  }

  /** The pieces that a part of the text stands for. */
  reveal(part: string): Piece[] {
    return part
      .split(STAND_IN)
      .map((text, index) => (index % 2 === 0 ? text : (this.#hidden[Number(text)] ?? "")))
      .filter((piece) => piece !== "");
  }
}

export function hidesJinja(part: string): boolean {
  return STAND_IN.test(part);
}
