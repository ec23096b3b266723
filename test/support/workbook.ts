import { crc32, deflateRawSync } from "node:zlib";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell as XML: its attributes beside the address, and its content. */
export const raw = (attributes, content) => ({ attributes, content });
export const errorCell = (text) => raw('t="e"', `<f>A1</f><v>${text}</v>`);
export const dateCell = (days) => raw('s="1"', `<v>${days}</v>`);
export const struckCell = (text) => raw('s="4" t="inlineStr"', `<is><t>${text}</t></is>`);
export const UNCALCULATED = raw("", "<f>A1</f><v></v>");

/** A zip file. A part is its content, or `{ content, size, checksum }` to state other values than the true ones. */
export function zip(parts) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const [path, part] of Object.entries(parts)) {
    const [name, content] = [Buffer.from(path), Buffer.from(part.content ?? part)];
    const packed = deflateRawSync(content, { level: 1 });
    const sizes = numbers(4, part.checksum ?? crc32(content), packed.length, part.size ?? content.length);
    const shared = Buffer.concat([numbers(2, 20, 0, 8, 0, 33), sizes, numbers(2, name.length, 0)]);
    const file = Buffer.concat([numbers(4, 0x04034b50), shared, name, packed]);
    directory.push(numbers(4, 0x02014b50), numbers(2, 20), shared, numbers(2, 0, 0, 0), numbers(4, 0, offset), name);
    files.push(file);
    offset += file.length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    numbers(4, 0x06054b50),
    numbers(2, 0, 0, files.length, files.length),
    numbers(4, listing.length, offset),
  ];
  return Buffer.concat([...files, listing, ...end, numbers(2, 0)]);
}

function numbers(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * width, width);
  return bytes;
}

const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The parts of a workbook. A sheet is its rows, or `{ rows, hidden, hiddenRows, merged, moreRows }`. */
export function workbookParts(sheets, { inline = false, settings = "" } = {}) {
  const strings = [];
  const stored = (value) => {
    if (typeof value === "object") return value;
    if (typeof value === "number") return raw("", `<v>${value}</v>`);
    if (typeof value === "boolean") return raw('t="b"', `<v>${Number(value)}</v>`);
    if (inline) return raw('t="inlineStr"', `<is><t>${escaped(value)}</t></is>`);
    return raw('t="s"', `<v>${strings.push(`<si><t>${escaped(value)}</t></si>`) - 1}</v>`);
  };
  const entries = Object.entries(sheets).map(([name, sheet]) => [name, Array.isArray(sheet) ? { rows: sheet } : sheet]);
  const sheetParts = entries.map(([, sheet], i) => [`xl/worksheets/sheet${i + 1}.xml`, sheetXml(sheet, stored)]);
  const listed = entries.map(
    ([name, { hidden }], i) =>
      `<sheet name="${escaped(name)}" sheetId="${i + 1}" r:id="r${i}"${hidden ? ' state="hidden"' : ""}/>`,
  );
  return {
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}">${settings}<sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships([
      ...sheetParts.map(([path]) => ["worksheet", `/${path}`]),
      ["sharedStrings", "sharedStrings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/sharedStrings.xml": `<sst xmlns="${MAIN}">${strings.join("")}</sst>`,
    "xl/styles.xml": `<styleSheet xmlns="${MAIN}"><numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy hh:mm"/><numFmt numFmtId="165" formatCode="[Red]0&quot; days&quot;"/></numFmts>
      <fonts><font><strike val="false"/></font><font><strike/></font><font/></fonts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165" fontId="2"/><xf numFmtId="0" fontId="1"/></cellXfs><dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>`,
    ...Object.fromEntries(sheetParts),
  };
}

export const workbook = (sheets, options?) => zip(workbookParts(sheets, options));

function sheetXml({ rows, hiddenRows = [], merged = [], moreRows = "" }, stored) {
  const rowXml = (values, index) => {
    const cells = values.map((value, column) => {
      if (value === null || value === "") return "";
      const { attributes, content } = stored(value);
      return `<c r="${String.fromCharCode(65 + column)}${index + 1}" ${attributes}>${content}</c>`;
    });
    return `<row r="${index + 1}"${hiddenRows.includes(index + 1) ? ' hidden="1"' : ""}>${cells.join("")}</row>`;
  };
  const ranges = merged.map((range) => `<mergeCell ref="${range}"/>`).join("");
  return `<worksheet xmlns="${MAIN}"><dimension ref="A1:XFD1048576"/><sheetData>${rows.map(rowXml).join("")}${moreRows}</sheetData><mergeCells>${ranges}</mergeCells></worksheet>`;
}

function relationships(targets) {
  const items = targets.map(
    ([type, target], i) => `<Relationship Id="r${i}" Type="${OFFICE}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${items.join("")}</Relationships>`;
}

/** Rows from lines whose cells are separated by `|`. Digits become numbers. */
export function rowsOf(text) {
  const cellOf = (cell) => (/^\d+$/.test(cell) ? Number(cell) : cell);
  return text
    .trim()
    .split("\n")
    .map((line) => line.split("|").map((cell) => cellOf(cell.trim())));
}
