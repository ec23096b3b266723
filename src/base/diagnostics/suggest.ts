import { distance } from "fastest-levenshtein";

/** The candidate that was most likely meant, if any is close enough. */
export function nearMiss(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let limit = Math.min(3, Math.max(1, Math.round(typed.length / 3)));
  let best: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) > limit) continue;
    const edits = editsBetween(typed, candidate.toLowerCase());
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 0.1;
  }
  return best;
}

/** Swapped letters are the most common typo, so they count as less than one edit, not as two. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join("") === [...b].sort().join("") ? 0.9 : edits;
}

/** The near miss among a few allowed words, or else the only one that holds the typed word or starts alike. */
export function guessFrom(word: string, allowed: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  const stem = typed.slice(0, Math.max(6, typed.length - 3));
  const related = allowed.filter(
    (name) => typed.length > 1 && (name.includes(typed) || typed.startsWith(name) || name.startsWith(stem)),
  );
  return nearMiss(word, allowed) ?? (related.length === 1 ? related[0] : undefined);
}

/** A hint for a word that is not among the allowed ones: the guess, then the whole list. */
export function suggestFrom(word: string, allowed: readonly string[]): string {
  const guess = guessFrom(word, allowed);
  const list = `Allowed: ${allowed.join(", ")}.`;
  return guess ? `Did you mean ${guess}? ${list}` : list;
}

const SEARCHES = 100;

/** `nearMiss` among a whole project's names. Each search reads them all, so only the first mistakes get one. */
export function nearMissAmong(candidates: () => Iterable<string>): (word: string) => string | undefined {
  const found = new Map<string, string | undefined>();
  return (word) => {
    if (!found.has(word) && found.size < SEARCHES) found.set(word, nearMiss(word, candidates()));
    return found.get(word);
  };
}
