import type { Impact } from "../../vault/table.ts";

export interface Change extends Finding {
  model: string;
}

export interface Finding {
  impact: Impact;
  /** What changes, what that does to the rows, and what to do. */
  message: string;
}

/** The worst first. */
export const IMPACTS: readonly Impact[] = ["breaking", "migration", "safe"];

export function finding(impact: Impact, ...sentences: string[]): Finding {
  return { impact, message: sentences.filter(Boolean).join(" ") };
}

export function worstFirst<T extends { impact: Impact }>(items: readonly T[]): T[] {
  return IMPACTS.flatMap((impact) => items.filter((item) => item.impact === impact));
}

export function reaches({ impact }: Finding, threshold: Impact): boolean {
  return IMPACTS.indexOf(impact) <= IMPACTS.indexOf(threshold);
}
