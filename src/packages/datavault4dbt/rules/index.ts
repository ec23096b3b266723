import { refTableOnDatabricks, unaliasedSubqueryOnPostgres, wildcardOnSnowflake } from "./adapter-defects.ts";
import { bareExpression } from "./bare-expression.ts";
import { caseBlindHashdiff } from "./case-blind-hashdiff.ts";
import { derivedInput } from "./derived-input.ts";
import { differsInDbt2 } from "./differs-in-dbt-2.ts";
import { foreignDatatype } from "./foreign-datatype.ts";
import { sharedHighWaterMark, unmatchedRsrcStatic } from "./high-water-marks.ts";
import { ignoredSourceKey } from "./ignored-source-key.ts";
import { invalidVar } from "./invalid-var.ts";
import { loneSourceRenamed } from "./lone-source-renamed.ts";
import { misorderedJoin } from "./misordered-join.ts";
import { emptyFirstLoad, pitWithoutGhosts } from "./missing-ghosts.ts";
import { missingHashdiff } from "./missing-hashdiff.ts";
import { multiActiveMismatch } from "./multi-active-mismatch.ts";
import { renamedColumn } from "./renamed-column.ts";
import { repeatedColumn } from "./repeated-column.ts";
import { replayedStage } from "./replayed-loads.ts";
import { unmatchedExclusion } from "./unmatched-exclusion.ts";
import { unsupportedByAdapter } from "./unsupported-by-adapter.ts";
import { unsupportedByVersion } from "./unsupported-by-version.ts";
import { unsupportedHash } from "./unsupported-hash.ts";
import { wrongType } from "./wrong-type.ts";

export const RULES = [
  bareExpression,
  caseBlindHashdiff,
  derivedInput,
  differsInDbt2,
  foreignDatatype,
  ignoredSourceKey,
  invalidVar,
  loneSourceRenamed,
  missingHashdiff,
  multiActiveMismatch,
  refTableOnDatabricks,
  renamedColumn,
  repeatedColumn,
  unaliasedSubqueryOnPostgres,
  unmatchedExclusion,
  unsupportedByAdapter,
  unsupportedByVersion,
  unsupportedHash,
  wildcardOnSnowflake,
  emptyFirstLoad,
  misorderedJoin,
  pitWithoutGhosts,
  replayedStage,
  sharedHighWaterMark,
  unmatchedRsrcStatic,
  wrongType,
];
