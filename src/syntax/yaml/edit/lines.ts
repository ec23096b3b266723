import { findNode, type YamlNode } from "../tree.ts";

/** The habits of a file, which what is added to it follows. */
export interface FileStyle {
  newline: string;
  /** How much further in than their key the pairs of a mapping stand, and the dashes of a list. */
  mappingIndent: number;
  listIndent: number;
}

/** Where the line's break starts. */
export function endOfLine(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && !isBreak(text[end])) end++;
  return end;
}

export function startOfLine(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && !isBreak(text[start - 1])) start--;
  return start;
}

export function nextLine(text: string, offset: number): number {
  const end = endOfLine(text, offset);
  return Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
}

export function columnOf(text: string, offset: number): number {
  return offset - startOfLine(text, offset);
}

export function startsLine(text: string, offset: number): boolean {
  let start = offset;
  while (text[start - 1] === " ") start--;
  return start === 0 || isBreak(text[start - 1]);
}

/** The line after the one at `offset`, and after the comments below it that stand further in than `indent`. */
export function lineAfterComments(text: string, offset: number, indent: number): number {
  let line = nextLine(text, offset);
  while (text.slice(line, endOfLine(text, line)).search(/(?<=^ *)#/) > indent) line = nextLine(text, line);
  return line;
}

/** The indentation that a line must exceed to go on inside a flow collection. */
export function flowMargin(text: string, node: YamlNode): number {
  const { parent } = node;
  if (!parent) return 0;
  return parent.style === "block" ? columnOf(text, parent.start) : flowMargin(text, parent) + 2;
}

/** Takes the habits of a file from its first line break, its first nested mapping and its first list. */
export function styleOf(text: string, root: YamlNode): FileStyle {
  const indentOfFirst = (kind: YamlNode["kind"]) => {
    const node = findNode(
      root,
      ({ kind: found, style, key }) => found === kind && style === "block" && key !== undefined,
    );
    return node && columnOf(text, node.start) - columnOf(text, node.entryStart);
  };
  return {
    newline: newlineOf(text),
    mappingIndent: indentOfFirst("mapping") || 2,
    listIndent: indentOfFirst("list") ?? 2,
  };
}

function newlineOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function isBreak(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}

/** The editor adds whole lines, so it needs the last one ended. */
export function withLastBreak(text: string): string {
  return text === "" || isBreak(text.at(-1)) ? text : text + newlineOf(text);
}

/** Some whole lines, with the empty line above them. The first entry of a list takes the one below it. */
export function withSpacing(text: string, start: number, end: number, isFirst: boolean): [start: number, end: number] {
  if (isFirst) return [start, isBreak(text[end]) ? nextLine(text, end) : end];
  const above = startOfLine(text, start - (text.startsWith("\r\n", start - 2) ? 2 : 1));
  return [isBreak(text[above]) ? above : start, end];
}
