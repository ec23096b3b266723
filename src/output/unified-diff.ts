import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { FileChange } from "./compare.ts";

/** Beyond this many changed lines a diff takes long to find, and helps nobody. */
const LONGEST_DIFF = 5000;

export function unifiedDiff({ path, before, after }: FileChange): string {
  const [from, to] = [
    before === undefined ? "/dev/null" : `a/${path}`,
    after === undefined ? "/dev/null" : `b/${path}`,
  ];
  const options = { stripTrailingCr: true, maxEditLength: LONGEST_DIFF, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(from, to, before ?? "", after ?? "", undefined, undefined, options);
  return patch ?? `--- ${from}\n+++ ${to}\n(more than ${LONGEST_DIFF} lines differ)\n`;
}
