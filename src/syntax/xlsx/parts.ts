// The parts of a workbook's zip file, and the relationships by which they are found.
import { posix } from "node:path";
import { zipSync } from "fflate";
import type { Archive } from "./archive.ts";
import { WorkbookError } from "./error.ts";

interface Relationship {
  /** The last word of its URL, which the strict and the transitional form of the format share. */
  type: string;
  part: string;
}

export type Relationships = ReadonlyMap<string, Relationship>;

export interface NewPart {
  /** The id of its relationship, which also names its file. */
  id: string;
  type: string;
  xml: Buffer;
}

export async function mainPart(archive: Archive): Promise<string> {
  if (archive.has("content.xml") && archive.has("mimetype")) throw new WorkbookError("ods");
  const part = archive.has("_rels/.rels") && partOfType(await relationshipsOf(archive, ""), "officeDocument");
  if (!part) throw new WorkbookError("no-workbook");
  if (part.endsWith(".bin")) throw new WorkbookError("xlsb");
  return part;
}

/** The parts that a part refers to, by their ids. The archive's own are those of the empty name. */
export async function relationshipsOf(archive: Archive, part: string): Promise<Relationships> {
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

export function partOfType(related: Relationships, wanted: string): string | undefined {
  return [...related.values()].find(({ type }) => type === wanted)?.part;
}

/** A workbook of these parts, with only what hucre needs to find them. */
export function zipOf(main: NewPart, others: readonly NewPart[]): Uint8Array {
  const files = {
    "[Content_Types].xml": Buffer.from("<Types/>"),
    "_rels/.rels": relationshipsTo([main]),
    [`_rels/${main.id}.xml.rels`]: relationshipsTo(others),
    ...Object.fromEntries([main, ...others].map(({ id, xml }) => [`${id}.xml`, xml])),
  };
  return zipSync(files, { level: 0 });
}

function relationshipsTo(parts: readonly NewPart[]): Buffer {
  const items = parts.map(({ id, type }) => `<Relationship Id="${id}" Type="/${type}" Target="${id}.xml"/>`);
  return Buffer.from(`<Relationships>${items.join("")}</Relationships>`);
}
