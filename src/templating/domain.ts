import type { Pack as PackFile } from "../generated/types.js";

export type DomainName = Exclude<keyof PackFile, "version">;

/** What a command has to offer to a pack. A pack's other domains are skipped. */
export type Domains<Item extends PackItem = PackItem> = Partial<Record<DomainName, Domain<Item>>>;

/** A kind of thing that templates are run for. */
export interface Domain<Item extends PackItem = PackItem> {
  /** For each scope, the things that get one file each. The first scope is the default. */
  scopes: Readonly<Record<string, () => readonly Item[]>>;
  /** The words that `condition` may hold. */
  conditions: readonly string[];
}

export interface PackItem {
  /** How messages name it, such as `entity customer`. */
  label: string;
  /** For the template and its `filename`. A variable without a value must be null, since a missing one is an error. */
  variables: Variables;
  /** What a module's `generate` is given, where that is not `variables`. */
  md?: object;
  /** The conditions that hold for it. */
  holds: readonly string[];
  /** The file that it comes from, which the header names. */
  source: string;
}

export type Variables = Readonly<Record<string, unknown>>;
