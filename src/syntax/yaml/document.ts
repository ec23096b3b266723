import { lazy } from "../../base/collections.ts";
import {
  type Diagnostic,
  diagnostic,
  hasErrors,
  type Location,
  type Result,
} from "../../base/diagnostics/diagnostic.ts";
import type { Place, SourceText } from "../../base/diagnostics/place.ts";
import { isMapping, mappingOf, type Value } from "../../base/value.ts";
import { Budget } from "./budget.ts";
import { type BuildContext, Builder, type Built, LimitReached } from "./builder.ts";
import { yamlEvents } from "./events.ts";
import { Outline } from "./outline.ts";
import { type Spot, YamlPlace } from "./place.ts";

const MAX_INCLUDE_DEPTH = 32;

/** Parsing takes about fifteen times a file's size in memory, so a file of this length is not parsed a second time. */
const LARGE_FILE = 500_000;

export interface YamlDocument {
  /** Null for a file that is empty or holds only comments. */
  data: Value;
  place: Place;
}

export interface YamlOptions {
  /** Finds the file of an `!include`. It must give the same object for the same file. Without it, the tag is refused. */
  open?(path: string, from: SourceText, at: () => Location): Result<SourceText>;
  /** Shared by the files of one project. */
  budget?: Budget;
  /** For dbt's own files: as dbt does, let the last of two equal keys win. */
  lenient?: boolean;
}

/**
 * Reads a YAML file with its includes, anchors and merge keys. Few files ever need their positions, so those of a small
 * one come from a second reading, on demand.
 */
export function parseYaml(source: SourceText, options: YamlOptions = {}): Result<YamlDocument> {
  const outline = source.text.length >= LARGE_FILE ? new Outline() : undefined;
  const reader = new Reader(options, options.budget ?? new Budget(), outline);
  const built = reader.readRoot(source);
  if (!built || hasErrors(reader.diagnostics)) return { diagnostics: reader.diagnostics };
  const root = built.node;
  const place = new YamlPlace(lazy(() => outline?.spotOf(root) ?? readSpots(source, options)));
  return { value: { data: built.value, place }, diagnostics: reader.diagnostics };
}

function readSpots(source: SourceText, options: YamlOptions): Spot {
  const outline = new Outline();
  const built = new Reader(options, Budget.unlimited(), outline).readRoot(source);
  return built ? outline.spotOf(built.node) : { source, offset: 0 };
}

/** Follows the includes of one file. */
class Reader implements BuildContext {
  readonly diagnostics: Diagnostic[] = [];
  readonly lenient: boolean | undefined;
  readonly #chain: SourceText[] = [];
  readonly #included = new Map<SourceText, Built | undefined>();

  constructor(
    private readonly options: YamlOptions,
    readonly budget: Budget,
    readonly outline?: Outline,
  ) {
    this.lenient = options.lenient;
  }

  readRoot(source: SourceText): Built | undefined {
    try {
      return this.#read(source);
    } catch (error) {
      if (error instanceof LimitReached) return undefined;
      throw error;
    }
  }

  #read(source: SourceText): Built | undefined {
    const { value: events, diagnostics } = yamlEvents(source);
    this.diagnostics.push(...diagnostics);
    if (!events) return undefined;
    this.budget.read(source.text.length);
    this.outline?.reserve(events.length);
    this.#chain.push(source);
    const built = new Builder(source, events, this).document();
    this.#chain.pop();
    return built;
  }

  include(path: string, from: SourceText, offset: number): Built | undefined {
    const at = () => from.locate(offset);
    const { value: source, diagnostics } = this.options.open?.(path, from, at) ?? {
      diagnostics: [diagnostic("yaml-syntax", "This kind of file cannot use !include.", at())],
    };
    const via = this.#chain.length > 1 ? ` Reached through ${this.#chainTo()}.` : "";
    this.diagnostics.push(...diagnostics.map((found) => ({ ...found, message: found.message + via })));
    if (!source || !this.#mayEnter(source, at)) return undefined;
    const repeated = this.#included.has(source);
    if (!repeated) this.#included.set(source, this.#withoutVersion(this.#read(source)));
    const built = this.#included.get(source);
    return built && { ...built, included: repeated ? "repeated" : "first" };
  }

  #mayEnter(source: SourceText, at: () => Location): boolean {
    if (this.#chain.includes(source)) {
      const message = `The includes form a cycle: ${this.#chainTo(source)}.`;
      this.diagnostics.push(diagnostic("include-cycle", message, at(), "Remove one of these includes."));
      return false;
    }
    if (this.#chain.length <= MAX_INCLUDE_DEPTH) return true;
    const message = `Includes nest more than ${MAX_INCLUDE_DEPTH} deep, from ${this.#chain[0]?.file} to here.`;
    this.diagnostics.push(diagnostic("limit-exceeded", message, at(), "Include the files from a higher level."));
    throw new LimitReached();
  }

  #chainTo(...last: SourceText[]): string {
    return [...this.#chain, ...last].map(({ file }) => file).join(" -> ");
  }

  /** Old dbt versions want `version` in every YAML file, so included ones have it too. */
  #withoutVersion(built: Built | undefined): Built | undefined {
    if (!built || !isMapping(built.value) || !Object.hasOwn(built.value, "version")) return built;
    const rest = new Map(Object.entries(built.value).filter(([key]) => key !== "version"));
    this.outline?.setEntries(built.node, this.outline.entriesOf(built.node, "version"));
    return { ...built, value: rest.size > 0 ? mappingOf(rest) : null };
  }
}
