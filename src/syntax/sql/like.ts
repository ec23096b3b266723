/** SQL's LIKE. A regular expression could take exponential time on a pattern with many wildcards. */
export function isLike(text: string, pattern: string): boolean {
  const letters = [...text];
  let matched = [true, ...letters.map(() => false)];
  for (const symbol of pattern) {
    const before = matched;
    const first = before.indexOf(true);
    matched = before.map((_, end) =>
      symbol === "%"
        ? first >= 0 && end >= first
        : before[end - 1] === true && (symbol === "_" || symbol === letters[end - 1]),
    );
  }
  return matched.at(-1) === true;
}
