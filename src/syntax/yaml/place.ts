import type { Location } from "../../base/diagnostics/diagnostic.ts";
import type { Path, Place, SourceText } from "../../base/diagnostics/place.ts";
import { isMapping, own, type Value } from "../../base/value.ts";

/** Where a value stands. After an alias or an include, its key is somewhere else than the value. */
export interface Spot {
  source: SourceText;
  offset: number;
  key?: Spot;
  /** A scalar as it was typed. */
  text?: string;
  holdsAnchor?: boolean;
}

export type Spots = Map<object, Map<string | number, Spot>>;

/** A document, read a second time with the spot of every value. */
export interface SpottedDocument {
  value: Value;
  root: Spot;
  spots: Spots;
}

interface Found {
  value: Value | undefined;
  spot: Spot;
}

export class YamlPlace implements Place {
  constructor(
    private readonly document: () => SpottedDocument,
    readonly path: Path = [],
  ) {}

  at(...path: Path): Place {
    return new YamlPlace(this.document, [...this.path, ...path]);
  }

  find(text: string): Place {
    return this.at(...(this.#search(this.#resolve().value, text) ?? []));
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

  #resolve(): Found {
    const { value, root, spots } = this.document();
    let found: Found = { value, spot: root };
    for (const step of this.path) {
      const container = found.value;
      const spot = container && typeof container === "object" && spots.get(container)?.get(keyIn(container, step));
      if (!spot) return { value: undefined, spot: found.spot };
      found = { value: Array.isArray(container) ? container[Number(step)] : own(container, String(step)), spot };
    }
    return found;
  }

  #search(container: Value | undefined, text: string): Path | undefined {
    if (!isMapping(container) && !Array.isArray(container)) return undefined;
    const spots = this.document().spots.get(container);
    for (const [key, value] of Object.entries(container)) {
      if (spots?.get(keyIn(container, key))?.text === text || (isMapping(container) && key === text)) return [key];
      const below = this.#search(value, text);
      if (below) return [key, ...below];
    }
    return undefined;
  }
}

function keyIn(container: object, step: string | number): string | number {
  return Array.isArray(container) ? Number(step) : String(step);
}

function locate({ source, offset }: Spot): Location {
  return source.locate(offset);
}
