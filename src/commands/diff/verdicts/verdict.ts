import type { Check } from "../../../checks/audits/checks.ts";
import type { Impact } from "../../../vault/table.ts";

export interface Verdict {
  impact: Impact;
  /** False for "may change": the files do not prove the change safe, and only the data can tell whether it does harm. */
  certain: boolean;
  /** What changes, what that does to the rows, and what to do. */
  message: string;
  /** The guards that could stop its harm, until `withGuards` has put them into the message. */
  guards?: readonly Check[];
  /** The name of the migration that covers it. */
  migration?: string;
}

/** An entry of `changes` in `--json`. */
export interface ModelVerdict extends Verdict {
  model: string;
}

/** The worst first. */
export const IMPACTS: readonly Impact[] = ["breaking", "migration", "safe"];

export function certainly(impact: Impact, ...sentences: string[]): Verdict {
  return { impact, certain: true, message: sentences.filter(Boolean).join(" ") };
}

/** A "may change". `impact` is what happens if it does change. If that is safe too, the verdict is certain. */
export function possibly(impact: Impact, ...sentences: string[]): Verdict {
  return { ...certainly(impact, ...sentences), certain: impact === "safe" };
}

export function worstFirst<T extends { impact: Impact }>(items: readonly T[]): T[] {
  return IMPACTS.flatMap((impact) => items.filter((item) => item.impact === impact));
}

export function reaches({ impact, migration }: Verdict, threshold: Impact | "unmigrated"): boolean {
  if (threshold === "unmigrated") return impact !== "safe" && migration === undefined;
  return IMPACTS.indexOf(impact) <= IMPACTS.indexOf(threshold);
}
