import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import type { Budget } from "./budget.ts";
import { damaged, WorkbookError } from "./error.ts";
import { type XmlHandlers, XmlStream } from "./xml.ts";

/** The zip file that a workbook is. A part is unpacked only when it is asked for, and never held whole. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    readonly budget: Budget,
  ) {}

  static async open(bytes: Buffer, budget: Budget): Promise<Archive> {
    const entries = new Map<string, Entry>();
    try {
      // With validateEntrySizes, unpacking stops at the first byte beyond the size that the directory states.
      const zip = await yauzl.fromBufferPromise(bytes, { validateEntrySizes: true });
      budget.spend("parts", zip.entryCount);
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, entries, budget);
    } catch (error) {
      throw error instanceof WorkbookError ? error : damaged("its zip directory is missing or cannot be read");
    }
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  async readXml(part: string, handlers: XmlHandlers): Promise<void> {
    const xml = new XmlStream(part, handlers, this.budget);
    for await (const chunk of this.#unpack(part)) xml.write(chunk);
    xml.end();
  }

  async *#unpack(part: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw damaged(`its part ${part} is missing`);
    if (entry.isEncrypted()) throw new WorkbookError("no-workbook");
    this.budget.spend("bytes", entry.uncompressedSize);
    let checksum = 0;
    try {
      for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch {
      throw damaged(`its part ${part} does not unpack to the size that the zip directory states`);
    }
    if (checksum !== entry.crc32) throw damaged(`its part ${part} has a wrong checksum`);
  }
}
