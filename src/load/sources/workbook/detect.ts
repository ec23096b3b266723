import { posix } from "node:path";
import { decode } from "../../../base/encoding.ts";
import { Unreadable } from "../unreadable.ts";

export const SAVE_AS_XLSX =
  'Open it in Excel or LibreOffice, choose "Save as", and pick the type Excel Workbook (.xlsx).';

const ZIP = Buffer.from("PK\x03\x04", "latin1");
/** The container of Office files before 2007, and of every encrypted one since. */
const COMPOUND_FILE = Buffer.from("d0cf11e0a1b11ae1", "hex");
const ENCRYPTED = Buffer.from("EncryptedPackage", "utf16le");
const MARKUP = /^\s*(<(\?xml|!doctype|!--|html|head|meta|style|body|div|table)\b|MIME-Version:)/i;

/**
 * Whether a file is a zip archive, as an .xlsx workbook is. What only passes for a workbook is refused here, so that
 * the reader need not be loaded.
 */
export function isWorkbook(bytes: Buffer, file: string): boolean {
  const refusal = (problem: string, hint: string) =>
    new Unreadable("unreadable-file", `${file} ${problem}.`, { file }, hint);
  const startsWith = (signature: Buffer) => signature.equals(bytes.subarray(0, signature.length));
  if (startsWith(ZIP)) return true;
  if (/^(~\$|\.~lock\.)/.test(posix.basename(file)))
    throw refusal(
      "is the owner file that Office keeps beside an open workbook, and holds no sheets",
      "Give the workbook itself, whose name does not start with ~$ or .~lock.",
    );
  if (startsWith(COMPOUND_FILE) && bytes.includes(ENCRYPTED))
    throw refusal(
      "is locked with a password or a sensitivity label",
      "In Excel, remove it under File > Info > Protect Workbook, and save a copy as .xlsx.",
    );
  if (startsWith(COMPOUND_FILE)) throw refusal("is in the old .xls format of Excel 97-2003", SAVE_AS_XLSX);
  if (/\.(xls\w?|f?ods)$/i.test(file) && MARKUP.test(decode(bytes.subarray(0, 1024)).text))
    throw refusal("is HTML or XML text under the name of a workbook", SAVE_AS_XLSX);
  return false;
}
