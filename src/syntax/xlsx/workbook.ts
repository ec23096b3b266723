import { posix } from "node:path";
import { Archive } from "./archive.ts";
import { Budget } from "./budget.ts";
import { damaged, WorkbookError } from "./error.ts";
import type { Sheet } from "./sheet.ts";
import { readSharedStrings, readStyles } from "./values.ts";
import { type CellContext, readRows } from "./worksheet.ts";
import { isOn } from "./xml.ts";

interface Relationship {
  /** The last word of its URL, which the strict and the transitional form of the format share. */
  type: string;
  part: string;
}

interface ListedSheet {
  name: string;
  isHidden: boolean;
  relationship: string;
}

/** Reads the sheets of an .xlsx or .xlsm file. One that is not wanted is not unpacked, and has no rows. */
export async function readWorkbook(bytes: Buffer, isWanted: (sheet: string) => boolean): Promise<Sheet[]> {
  const archive = await Archive.open(bytes, new Budget());
  const main = await mainPart(archive);
  const { listed, ...settings } = await readSheetList(archive, main);
  if (listed.length === 0) throw new WorkbookError("no-workbook");
  const related = await relationshipsOf(archive, main);
  const [stringsPart, stylesPart] = [partOfType(related, "sharedStrings"), partOfType(related, "styles")];
  const context: CellContext = {
    ...settings,
    strings: stringsPart && archive.has(stringsPart) ? await readSharedStrings(archive, stringsPart) : [],
    styles: stylesPart && archive.has(stylesPart) ? await readStyles(archive, stylesPart) : [],
  };
  const sheets: Sheet[] = [];
  for (const { name, isHidden, relationship } of listed) {
    const found = related.get(relationship);
    if (!found && !isHidden) throw damaged(`its sheet ${name} is missing`);
    const isRead = found?.type === "worksheet" && isWanted(name);
    if (isRead) archive.budget.spend("parts");
    sheets.push({ name, isHidden, rows: isRead ? await readRows(archive, found.part, name, context) : [] });
  }
  return sheets;
}

async function mainPart(archive: Archive): Promise<string> {
  if (archive.has("content.xml") && archive.has("mimetype")) throw new WorkbookError("ods");
  const part = archive.has("_rels/.rels") && partOfType(await relationshipsOf(archive, ""), "officeDocument");
  if (!part) throw new WorkbookError("no-workbook");
  if (part.endsWith(".bin")) throw new WorkbookError("xlsb");
  return part;
}

async function readSheetList(archive: Archive, part: string) {
  const workbook = { listed: [] as ListedSheet[], startsIn1904: false, isUncalculated: false };
  await archive.readXml(part, {
    open(name, parent, attribute) {
      if (name === "workbookPr" && parent === "workbook") workbook.startsIn1904 = isOn(attribute("date1904"));
      if (name === "calcPr") workbook.isUncalculated = isOn(attribute("fullCalcOnLoad"));
      if (name !== "sheet" || parent !== "sheets") return;
      archive.budget.spend("definitions");
      const isHidden = (attribute("state") ?? "visible") !== "visible";
      workbook.listed.push({ name: attribute("name") ?? "", isHidden, relationship: attribute("id") ?? "" });
    },
  });
  return workbook;
}

/** The parts that a part refers to, by their ids. The archive's own are those of the empty name. */
async function relationshipsOf(archive: Archive, part: string): Promise<Map<string, Relationship>> {
  const { dir: folder, base: name } = posix.parse(part);
  const related = new Map<string, Relationship>();
  await archive.readXml(posix.join(folder, "_rels", `${name}.rels`), {
    open(element, _, attribute) {
      if (element !== "Relationship") return;
      archive.budget.spend("definitions");
      const target = posix.resolve("/", folder, (attribute("Target") ?? "").replaceAll("\\", "/"));
      related.set(attribute("Id") ?? "", { type: posix.basename(attribute("Type") ?? ""), part: target.slice(1) });
    },
  });
  return related;
}

function partOfType(related: ReadonlyMap<string, Relationship>, wanted: string): string | undefined {
  return [...related.values()].find(({ type }) => type === wanted)?.part;
}
