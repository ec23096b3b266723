import { bareExpression } from "./bare-expression.ts";
import { caseBlindHashdiff } from "./case-blind-hashdiff.ts";
import { differsInDbt2 } from "./differs-in-dbt-2.ts";
import { ignoredSourceKey } from "./ignored-source-key.ts";
import { invalidVar } from "./invalid-var.ts";
import { missingHashdiff } from "./missing-hashdiff.ts";
import { multiActiveMismatch } from "./multi-active-mismatch.ts";
import { renamedColumn } from "./renamed-column.ts";
import { repeatedColumn } from "./repeated-column.ts";
import { unsupportedByAdapter } from "./unsupported-by-adapter.ts";
import { unsupportedByVersion } from "./unsupported-by-version.ts";
import { unsupportedHash } from "./unsupported-hash.ts";

export const RULES = [
  bareExpression,
  caseBlindHashdiff,
  differsInDbt2,
  ignoredSourceKey,
  invalidVar,
  missingHashdiff,
  multiActiveMismatch,
  renamedColumn,
  repeatedColumn,
  unsupportedByAdapter,
  unsupportedByVersion,
  unsupportedHash,
];
