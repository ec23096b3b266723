import { Archive } from "./archive.ts";
import type { Budget, Limit } from "./budget.ts";
import { WorkbookError } from "./error.ts";
import { Excerpt } from "./excerpt.ts";
import { type CellOrigin, type PackedSheet, packSheet } from "./packed-sheet.ts";
import { mainPart, type NewPart, partOfType, type Relationships, relationshipsOf, zipOf } from "./parts.ts";
import { isOn } from "./xml.ts";

/** A workbook that is within the limits, and so is safe to give to hucre. */
export interface ReducedWorkbook {
  zip: Uint8Array;
  /** For each sheet, where its packed cells stood. Undefined for a sheet that the file lists but does not hold. */
  origins: (CellOrigin[] | undefined)[];
  /** Whether the program that wrote the workbook leaves its formulas for Excel to calculate. */
  isUncalculated: boolean;
}

const EMPTY_SHEET: PackedSheet = { xml: Buffer.from("<worksheet/>"), origins: [] };

/** Copies the wanted sheets into a new workbook. Links, comments, charts, pictures and other sheets are left behind. */
export async function reduceWorkbook(
  bytes: Buffer,
  isWanted: (sheet: string) => boolean,
  budget: Budget,
): Promise<ReducedWorkbook> {
  const archive = await Archive.open(bytes, budget);
  const main = await mainPart(archive);
  const { xml, listed, isUncalculated } = await copySheetList(archive, main);
  if (listed.length === 0) throw new WorkbookError("no-workbook");
  const related = await relationshipsOf(archive, main);
  const parts = [
    ...(await copyPart(archive, related, "sharedStrings", "strings")),
    ...(await copyPart(archive, related, "styles", "definitions")),
  ];
  const origins: ReducedWorkbook["origins"] = [];
  for (const { name, relationship } of listed) {
    const found = related.get(relationship);
    const isRead = found?.type === "worksheet" && isWanted(name);
    const sheet = isRead ? await packSheet(archive, found.part, name) : EMPTY_SHEET;
    parts.push({ id: sheetId(origins.length), type: "worksheet", xml: sheet.xml });
    origins.push(found && sheet.origins);
  }
  return { zip: zipOf({ id: "workbook", type: "officeDocument", xml }, parts), origins, isUncalculated };
}

/** Each sheet gets a new id. Two that shared a part would have hucre read it twice, beyond what was counted. */
async function copySheetList(archive: Archive, part: string) {
  const excerpt = new Excerpt(archive.budget, "definitions");
  const listed: { name: string; relationship: string }[] = [];
  let isUncalculated = false;
  await archive.readXml(part, {
    open(element, parent, attribute) {
      if (element === "calcPr") isUncalculated = isOn(attribute("fullCalcOnLoad"));
      const isCopied = excerpt.open(element, parent, (key) =>
        key === "r:id" ? sheetId(listed.length) : attribute(key),
      );
      const name = isCopied && element === "sheet" && attribute("name");
      if (!name) return;
      archive.budget.spend("parts");
      listed.push({ name, relationship: attribute("id") ?? "" });
    },
    close: (element) => excerpt.close(element),
  });
  return { xml: excerpt.bytes(), listed, isUncalculated };
}

function sheetId(index: number): string {
  return `sheet${index}`;
}

async function copyPart(archive: Archive, related: Relationships, type: string, limit: Limit): Promise<NewPart[]> {
  const part = partOfType(related, type);
  if (!part || !archive.has(part)) return [];
  const excerpt = new Excerpt(archive.budget, limit);
  await archive.readXml(part, excerpt);
  return [{ id: type, type, xml: excerpt.bytes() }];
}
