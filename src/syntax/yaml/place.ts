import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Path, Place, SourceText } from "../../base/diagnostics/place.ts";

/** Where a value stands. After an alias or an include, its key is somewhere else than the value. */
export interface Spot {
  source: SourceText;
  offset: number;
  key?: Spot;
  /** A scalar as it was typed. */
  text?: string;
  holdsAnchor?: boolean;
  /** A mapping's values by key, or a list's items by position. */
  members?(): ReadonlyMap<string, Spot>;
}

export class YamlPlace implements Place {
  constructor(
    private readonly root: () => Spot,
    readonly path: Path = [],
  ) {}

  at(...path: Path): Place {
    return new YamlPlace(this.root, [...this.path, ...path]);
  }

  find(text: string): Place {
    const { spot, isExact } = this.#resolve();
    return this.at(...((isExact && search(spot, text)) || []));
  }

  locate(): Location {
    const { spot } = this.#resolve();
    return locate(spot.text === undefined && spot.key?.source === spot.source ? spot.key : spot);
  }

  locateKey(): Location {
    const { spot } = this.#resolve();
    return locate(spot.key ?? spot);
  }

  typed(): string | undefined {
    return this.#resolve().spot.text;
  }

  holdsAnchor(): boolean {
    return this.#resolve().spot.holdsAnchor === true;
  }

  /** Where the document lacks a step, this is the nearest enclosing value. */
  #resolve(): { spot: Spot; isExact: boolean } {
    let spot = this.root();
    for (const step of this.path) {
      const member = spot.members?.().get(String(step));
      if (!member) return { spot, isExact: false };
      spot = member;
    }
    return { spot, isExact: true };
  }
}

function search(container: Spot, text: string): Path | undefined {
  for (const [step, member] of container.members?.() ?? []) {
    if (member.text === text || (member.key && step === text)) return [step];
    const below = search(member, text);
    if (below) return [step, ...below];
  }
  return undefined;
}

function locate({ source, offset }: Spot): Location {
  return source.locate(offset);
}
