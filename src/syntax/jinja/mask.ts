/** Private-use characters, which YAML and SQL both take for letters. */
const STAND_IN = /\ue000(\d+)\ue001/;

/** A text with a word in place of each piece of Jinja, so that it can be read as YAML or SQL. */
export class Masked<Hidden extends object> {
  readonly text: string;
  readonly #hidden: (string | Hidden)[] = [];

  constructor(pieces: readonly (string | Hidden)[]) {
    const hide = (piece: string | Hidden) => `\ue000${this.#hidden.push(piece) - 1}\ue001`;
    this.text = pieces
      .map((piece) => (typeof piece === "string" ? piece.replace(/\ue000/g, hide) : hide(piece)))
      .join("");
  }

  /** The pieces that a part of the text stands for. */
  reveal(part: string): (string | Hidden)[] {
    return part
      .split(STAND_IN)
      .map((text, index) => (index % 2 === 0 ? text : (this.#hidden[Number(text)] ?? "")))
      .filter((piece) => piece !== "");
  }
}

export function hidesJinja(part: string): boolean {
  return STAND_IN.test(part);
}
