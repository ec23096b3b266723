import type { Rule } from "../../vault/rule.ts";
import { commaInName } from "./columns/comma-in-name.ts";
import { misorderedList } from "./columns/misordered-list.ts";
import { missingColumn } from "./columns/missing-column.ts";
import { neverHashed } from "./columns/never-hashed.ts";
import { siblingColumn } from "./columns/sibling-column.ts";
import { unescapedName } from "./columns/unescaped-name.ts";
import { unmatchedExclusion } from "./columns/unmatched-exclusion.ts";
import { unstoredColumn } from "./columns/unstored-column.ts";
import { businessKeyBeforeNulls } from "./hashes/business-key-before-nulls.ts";
import { businessKeyNotHashed } from "./hashes/business-key-not-hashed.ts";
import { eventKeyWithoutId } from "./hashes/event-key-without-id.ts";
import { hashdiffNotFlagged } from "./hashes/hashdiff-not-flagged.ts";
import { incompleteLinkKey } from "./hashes/incomplete-link-key.ts";
import { inconsistentKey } from "./hashes/inconsistent-key.ts";
import { loadDateInHashdiff } from "./hashes/load-date-in-hashdiff.ts";
import { multiActiveKeyNotInHashdiff } from "./hashes/multi-active-key-not-in-hashdiff.ts";
import { nullsReplacedTooLate } from "./hashes/nulls-replaced-too-late.ts";
import { payloadInKey } from "./hashes/payload-in-key.ts";
import { payloadNotInHashdiff } from "./hashes/payload-not-in-hashdiff.ts";
import { unstableKey } from "./hashes/unstable-key.ts";
import { creationDateAsLoadDate } from "./loading/creation-date-as-load-date.ts";
import { destructiveHook } from "./loading/destructive-hook.ts";
import { expiringRows } from "./loading/expiring-rows.ts";
import { rowsReplaced } from "./loading/rows-replaced.ts";
import { stalledLoadDate } from "./loading/stalled-load-date.ts";
import { ambiguousParent } from "./modelling/ambiguous-parent.ts";
import { appendingSnapshot } from "./modelling/appending-snapshot.ts";
import { foreignKeyWithoutHub } from "./modelling/foreign-key-without-hub.ts";
import { historyNotKept } from "./modelling/history-not-kept.ts";
import { keysDifferFromLink } from "./modelling/keys-differ-from-link.ts";
import { linkKeyedByHub } from "./modelling/link-keyed-by-hub.ts";
import { satelliteOfAnotherParent } from "./modelling/satellite-of-another-parent.ts";
import { satelliteWithoutParent } from "./modelling/satellite-without-parent.ts";
import { configNotIgnored } from "./project/config-not-ignored.ts";
import { configWithoutPlus } from "./project/config-without-plus.ts";
import { contractWithoutOnSchemaChange } from "./project/contract-without-on-schema-change.ts";
import { differsInDbt2 } from "./project/differs-in-dbt-2.ts";
import { misplacedVars } from "./project/misplaced-vars.ts";
import { nameTooLong } from "./project/name-too-long.ts";
import { noConfig } from "./project/no-config.ts";
import { outsideModelPaths } from "./project/outside-model-paths.ts";
import { packageNotInstalled } from "./project/package-not-installed.ts";
import { unusableCatalog } from "./project/unusable-catalog.ts";
import { ephemeralInput } from "./references/ephemeral-input.ts";
import { modelCycle } from "./references/model-cycle.ts";
import { nameTaken } from "./references/name-taken.ts";
import { unknownMacro } from "./references/unknown-macro.ts";
import { unknownModel } from "./references/unknown-model.ts";
import { unknownSource } from "./references/unknown-source.ts";

/** The rules that hold for every package. */
export const RULES: readonly Rule[] = [
  configNotIgnored,
  configWithoutPlus,
  contractWithoutOnSchemaChange,
  differsInDbt2,
  misplacedVars,
  nameTooLong,
  noConfig,
  outsideModelPaths,
  packageNotInstalled,
  unusableCatalog,
  ephemeralInput,
  modelCycle,
  nameTaken,
  unknownMacro,
  unknownModel,
  unknownSource,
  commaInName,
  misorderedList,
  missingColumn,
  neverHashed,
  siblingColumn,
  unescapedName,
  unmatchedExclusion,
  unstoredColumn,
  businessKeyNotHashed,
  hashdiffNotFlagged,
  incompleteLinkKey,
  inconsistentKey,
  loadDateInHashdiff,
  businessKeyBeforeNulls,
  multiActiveKeyNotInHashdiff,
  nullsReplacedTooLate,
  payloadNotInHashdiff,
  eventKeyWithoutId,
  payloadInKey,
  unstableKey,
  creationDateAsLoadDate,
  destructiveHook,
  expiringRows,
  rowsReplaced,
  stalledLoadDate,
  ambiguousParent,
  appendingSnapshot,
  foreignKeyWithoutHub,
  historyNotKept,
  keysDifferFromLink,
  linkKeyedByHub,
  satelliteOfAnotherParent,
  satelliteWithoutParent,
];
