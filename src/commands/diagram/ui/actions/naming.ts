// Names new things as the project has named its others.

import { groupBy } from "../../../../base/collections.ts";
import { snakeCase } from "../../../../base/names.ts";
import type { Model } from "../../../../vault/model.ts";

/** The words that say what kind of thing a name stands for. */
const TAG =
  /^(stg|stage|staging|hub|h|link|lnk|l|sat|s|hs|ls|v0|dim|d|fact|fct|f|hk|pk|hkey|key|hashkey|hd|hdiff|hashdiff|diff)$/i;

export interface Pattern {
  prefix: string;
  suffix: string;
  isUpper: boolean;
}

/** What at least half of these names start and end with. Without such a word, `usual` holds. */
export function patternOf(names: readonly string[], usual: Partial<Pattern>): Pattern {
  const shared = (pattern: RegExp) => {
    const groups = groupBy(names, (name) => pattern.exec(name)?.[0] ?? "");
    const [word = "", group = []] = [...groups].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
    const isMeant = word
      .split("_")
      .filter(Boolean)
      .some((part) => TAG.test(part));
    return isMeant && group.length * 2 >= names.length ? word : "";
  };
  // A word of the project's own may come before the tag, as in `rv_hub_`.
  const [prefix, suffix] = [shared(/^[^_]+_/) || (names.length > 1 ? shared(/^[^_]+_[^_]+_/) : ""), shared(/_[^_]+$/)];
  const isUpper = names.length > 0 ? names.filter(isUpperCase).length * 2 > names.length : usual.isUpper === true;
  return prefix || suffix ? { prefix, suffix, isUpper } : { prefix: "", suffix: "", ...usual, isUpper };
}

export function isUpperCase(name: string): boolean {
  return name === name.toUpperCase() && name !== name.toLowerCase();
}

export function named(stem: string, { prefix, suffix, isUpper }: Pattern): string {
  return isUpper ? (prefix + stem + suffix).toUpperCase() : prefix + stem + suffix;
}

/** What a model is about: `customer` for `hub_customer` and for `customer_h`. */
export function stemOf({ baseName }: Pick<Model, "baseName">): string {
  const words = baseName.toLowerCase().split("_");
  const start = words.slice(0, 2).findIndex((word) => TAG.test(word)) + 1;
  const rest = start < words.length ? words.slice(start) : words;
  return snakeCase((rest.length > 1 && TAG.test(rest.at(-1) ?? "") ? rest.slice(0, -1) : rest).join("_")) || "table";
}
