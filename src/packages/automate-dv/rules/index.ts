import { brokenExpression } from "./broken-expression.ts";
import { brokenInVersion } from "./broken-in-version.ts";
import { descendingRank } from "./descending-rank.ts";
import { neverCloses, noEndDating } from "./end-dating.ts";
import { ineffectiveExclusion } from "./ineffective-exclusion.ts";
import { invalidNullColumns } from "./invalid-null-columns.ts";
import { invalidPeriod } from "./invalid-period.ts";
import { invalidRankedColumns } from "./invalid-ranked-columns.ts";
import { invalidVar } from "./invalid-var.ts";
import { invalidLoadConfig, missingLoadColumn, unknownLoadModel } from "./load-config.ts";
import { misorderedWalk } from "./misordered-walk.ts";
import { pitOverTimestamps } from "./pit-over-timestamps.ts";
import { repeatedColumn } from "./repeated-column.ts";
import { replayedStage } from "./replayed-loads.ts";
import { caseBlindDefault, pitWithoutGhosts } from "./risky-defaults.ts";
import { unescapedSourceColumn } from "./unescaped-source-column.ts";
import { unsupportedByAdapter } from "./unsupported-by-adapter.ts";
import { unsupportedByVersion } from "./unsupported-by-version.ts";

/** The checks of AutomateDV's arguments and vars, for every package that takes them. */
export const ARGUMENT_RULES = [
  invalidNullColumns,
  invalidRankedColumns,
  ineffectiveExclusion,
  repeatedColumn,
  invalidVar,
  misorderedWalk,
  neverCloses,
  replayedStage,
  caseBlindDefault,
  noEndDating,
  pitWithoutGhosts,
];

/** The checks of what only AutomateDV's own macros need or lack. */
export const MACRO_RULES = [
  unescapedSourceColumn,
  brokenExpression,
  unknownLoadModel,
  invalidLoadConfig,
  descendingRank,
  invalidPeriod,
  missingLoadColumn,
  brokenInVersion,
  pitOverTimestamps,
  unsupportedByVersion,
  unsupportedByAdapter,
];
