/** Text for between double quotes. Mermaid reads Markdown, HTML and its own keywords even there, but not in `#35;` codes. */
export function mermaidText(text: string): string {
  const coded = (character: string) => `#${character.codePointAt(0)};`;
  return text
    .replace(/\s+/g, " ")
    .trim()
    .replace(/[^\p{L}\p{N} _.,'()/+=?!-]|(?<=direction) |(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}_])/giu, coded);
}

/** An attribute's name or type, which cannot be quoted, so what it may not hold becomes `_`. */
export function mermaidWord(text: string): string {
  const word = text.replace(/[^\w()\u00c0-\u1fff\u3040-\ud7ff]/g, "_");
  return /^[\d(]|^(pk|fk|uk)\b|^$/i.test(word) ? `_${word}` : word;
}
