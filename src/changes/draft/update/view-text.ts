// Edits the view in front of a stage line by line, so that what its owner wrote in it stays.

/** Source columns are as SQL spells them. */
export interface ViewChange {
  lost: readonly string[];
  renamed: readonly { from: string; to: string; fromAlias: string; toAlias: string }[];
  items: readonly string[];
  joins: readonly string[];
}

const LAYOUT = /^(?<head>.*?^select[ \t]*\n)(?<list>.*?)\n(?<from>from [^\n]* as t[ \t]*(?:\n|$))(?<rest>.*)$/ims;
const LOOKUP = /^left join [^\n]* as (lookup_\d+)\n {4}on [^\n]*(?:\n|$)/gm;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
const mentionOf = (column: string) => new RegExp(`\\bt\\.${escaped(column)}(?![\\w$])`, "gi");
const hasWord = (text: string, word: string) => new RegExp(`(?<![\\w$])${escaped(word)}(?![\\w$])`, "i").test(text);

/** One line of the select list. */
interface Line {
  code: string;
  comment: string;
}

function lineOf(text: string): Line {
  const [, code = text, comment = ""] = /^((?:"[^"]*"|'[^']*'|[^"'])*?)(\s*--.*|\s*)$/.exec(text) ?? [];
  return { code, comment };
}

function aliasOf(code: string): string {
  return /(\w+),?$/.exec(code)?.[1]?.toLowerCase() ?? "";
}

export function lastLookupIn(text: string): number {
  return Math.max(0, ...[...text.matchAll(/\blookup_(\d+)/g)].map(([, number]) => Number(number)));
}

/** The new text, and the columns that it no longer gives. Undefined where its layout does not allow the edit. */
export function editedView(saved: string, change: ViewChange): { text: string; gone: string[] } | undefined {
  const { head, list, from, rest } = LAYOUT.exec(saved.replaceAll("\r\n", "\n"))?.groups ?? {};
  if (head === undefined || list === undefined || from === undefined || rest === undefined)
    return fitsAlready(saved, change) ? { text: saved, gone: [] } : undefined;
  const usesLost = (sql: string) => change.lost.some((column) => mentionOf(column).test(sql));
  const ended = [...rest.matchAll(LOOKUP)].filter(([join]) => usesLost(join)).map(([, alias]) => `${alias}.`);
  const joins = rest.replace(LOOKUP, (join) => (usesLost(join) ? "" : join));
  const lines = list.split("\n").map(lineOf);
  const going = lines.filter(({ code }) => usesLost(code) || ended.some((alias) => code.includes(alias)));
  if (usesLost(joins) || !going.every((line) => isWholeItem(line, lines))) return undefined;
  const staying = lines
    .filter((line) => !going.includes(line))
    .map((line) => ({ ...line, code: renamedItem(line.code, change) }));
  const added = change.items.filter((item) => !staying.some(({ code }) => aliasOf(code) === aliasOf(item)));
  const all = withCommas(staying, added).map(({ code, comment }) => code + comment);
  const newJoins = change.joins.map((join) => `${join}\n`).join("");
  const text = `${head}${all.join("\n")}\n${newJoins ? from.replace(/\n?$/, "\n") : from}${newJoins}${withNewNames(joins, change)}`;
  return {
    text: saved.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text,
    gone: going.map(({ code }) => aliasOf(code)),
  };
}

/** Whether a model that is written in another way already has what the change needs. */
function fitsAlready(text: string, { lost, renamed, items }: ViewChange): boolean {
  const passesAll = /(select|[,.])\s*\*/i.test(text);
  const gives = (item: string) => hasWord(text, aliasOf(item)) || (passesAll && /^t\.\w+$/.test(item));
  return items.every(gives) && ![...lost, ...renamed.map(({ from }) => from)].some((column) => hasWord(text, column));
}

function isWholeItem(line: Line, lines: readonly Line[]): boolean {
  const filled = lines.filter(({ code }) => code.trim() !== "");
  const index = filled.indexOf(line);
  const isBalanced = line.code.split("(").length === line.code.split(")").length;
  const [before, after] = [filled[index - 1], filled[index + 1]];
  return isBalanced && (!before || before.code.endsWith(",")) && (!after || line.code.endsWith(","));
}

function withNewNames(sql: string, { renamed }: ViewChange): string {
  return renamed.reduce((text, { from, to }) => text.replace(mentionOf(from), () => `t.${to}`), sql);
}

function renamedItem(code: string, change: ViewChange): string {
  const own = change.renamed.find(({ fromAlias }) => aliasOf(code) === fromAlias.toLowerCase());
  if (!own) return withNewNames(code, change);
  const [, value = "", comma = ""] = /^(.*?)(?: as \w+)?(,?)$/is.exec(code) ?? [];
  const sql = withNewNames(value, change);
  return (sql.trim() === `t.${own.toAlias}` ? sql : `${sql} as ${own.toAlias}`) + comma;
}

/** Only the last item of a list lacks its comma. */
function withCommas(lines: readonly Line[], items: readonly string[]): Line[] {
  const last = lines.findLast(({ code }) => code.trim() !== "");
  const ended = (code: string, isLast: boolean) => code.replace(/,?$/, isLast ? "" : ",");
  return [
    ...lines.map((line) => (line === last ? { ...line, code: ended(line.code, items.length === 0) } : line)),
    ...items.map((item, index) => ({ code: ended(`    ${item}`, index === items.length - 1), comment: "" })),
  ];
}
