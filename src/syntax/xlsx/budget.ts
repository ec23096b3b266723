import { WorkbookError } from "./error.ts";

const MEGABYTE = 1024 * 1024;

/** docs/guides/source-tables.md states these. The first two let through a sheet that is formatted to its last row. */
const LIMITS = {
  bytes: { most: 256 * MEGABYTE, excess: "unpacks to more than 256 MB" },
  elements: { most: 12_000_000, excess: "has more than 12 million XML elements" },
  cells: { most: 1_000_000, excess: "has more than 1 million filled cells" },
  strings: { most: 1_000_000, excess: "has more than 1 million XML elements in its shared strings" },
  excerpts: { most: 96 * MEGABYTE, excess: "has more than 96 MB of XML for its filled cells" },
  characters: { most: 64_000_000, excess: "has more than 64 million characters in its cells" },
  parts: { most: 20_000, excess: "has more than 20,000 parts and sheets" },
  definitions: { most: 500_000, excess: "has more than 500,000 XML elements for its sheets, styles and merged ranges" },
};

export type Limit = keyof typeof LIMITS;

/** What one workbook may cost. Each amount is taken before the memory for it is. */
export class Budget {
  readonly #spent = {
    bytes: 0,
    elements: 0,
    cells: 0,
    strings: 0,
    excerpts: 0,
    characters: 0,
    parts: 0,
    definitions: 0,
  };

  spend(what: Limit, amount = 1): void {
    this.#spent[what] += amount;
    const { most, excess } = LIMITS[what];
    if (this.#spent[what] > most) throw new WorkbookError("too-large", `${excess}, which is the limit`);
  }
}
