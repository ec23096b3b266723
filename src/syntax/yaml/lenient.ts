const QUOTED = String.raw`"(?:[^"\\]|\\[^])*"|'[^']*(?:''[^']*)*'`;
const KEY = String.raw`(?:"[^"\n]*"|'[^'\n]*'|[^\s"'[{#|>&][^\n#]*?)[ \t]*:(?=\s)`;

/** A line up to where its value starts: indentation with dashes, a key, then anchors and tags. */
const LINE_START = new RegExp(String.raw`([ ]*(?:- +)*)(${KEY})?[ \t]*(?:[&!]\S*[ \t]*)*`, "y");
const FLOW_TOKEN = new RegExp(String.raw`(?<=^|[\s[{,:])(?:${QUOTED})|(?<=\s)#[^\r\n]*|[[\]{}]`, "g");

/**
 * Puts each bracketed or quoted value on one line, and keeps every offset. The YAML standard requires the continuation
 * lines of such a value to be indented below its key. dbt's parser does not, so real files break that rule.
 */
export function joinContinuedLines(text: string): string {
  let joined = "";
  for (let at = 0; at < text.length; ) {
    LINE_START.lastIndex = at;
    const [start = "", lead = "", key] = LINE_START.exec(text) ?? [];
    const value = at + start.length;
    const first = text[value] ?? "\n";
    const flow = "[{\"'".includes(first) ? onOneLine(text, value) : "";
    // Brackets and quotes mean nothing in the further lines of a block scalar or a plain one.
    const parentIndent = key ? lead.length : lead.lastIndexOf("-");
    const isText = !flow && !"#\r\n".includes(first) && parentIndent >= 0;
    const next = isText ? afterIndented(text, value, parentIndent) : afterLine(text, value + flow.length);
    joined += text.slice(at, value) + flow + text.slice(value + flow.length, next);
    at = next;
  }
  return joined;
}

/** The value that opens at `start`, with spaces for its comments and line breaks; the rest of the text if it never closes. */
function onOneLine(text: string, start: number): string {
  let [flat, at, depth] = ["", start, 0];
  FLOW_TOKEN.lastIndex = start;
  for (let token = FLOW_TOKEN.exec(text); token; token = FLOW_TOKEN.exec(text)) {
    const [found] = token;
    flat += text.slice(at, token.index) + (found.startsWith("#") ? " ".repeat(found.length) : found);
    at = token.index + found.length;
    depth += Number(found === "[" || found === "{") - Number(found === "]" || found === "}");
    if (depth <= 0) return flat.replace(/[\r\n]/g, " ");
  }
  return text.slice(start).replace(/[\r\n]/g, " ");
}

function afterLine(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1 || text.length;
}

function afterIndented(text: string, offset: number, indent: number): number {
  const outdented = new RegExp(String.raw`\n(?= {0,${indent}}\S)`, "g");
  outdented.lastIndex = offset;
  return outdented.test(text) ? outdented.lastIndex : text.length;
}
