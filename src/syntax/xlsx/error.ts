/** Ends the reading of a workbook. The message continues a sentence that starts with the file's name. */
export class WorkbookError extends Error {
  constructor(
    readonly kind: "damaged" | "too-large" | "xlsb" | "ods" | "no-workbook",
    message = "",
  ) {
    super(message);
  }
}

export function damaged(why: string): WorkbookError {
  return new WorkbookError("damaged", `is damaged: ${why}`);
}
