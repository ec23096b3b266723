import { invalidNullColumns } from "./invalid-null-columns.ts";
import { invalidRankedColumns } from "./invalid-ranked-columns.ts";

/** The checks of AutomateDV's arguments, for every package that takes them. */
export const ARGUMENT_RULES = [invalidNullColumns, invalidRankedColumns];
