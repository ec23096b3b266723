// Hand-written tables with history that call no vault macro. Their SQL is compared, but their keys are not known.

import { adaptersOf } from "../../dbt/adapters.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { fileModel } from "../../load/hand-written/model.ts";
import { referredModel } from "../../syntax/jinja/expression.ts";
import { callsOf } from "../../syntax/jinja/search.ts";
import { holdsHistory, tableName } from "../../vault/history.ts";
import type { Model } from "../../vault/model.ts";
import type { Relation, Table } from "../../vault/table.ts";
import type { LoadChange, ModelChange } from "../change.ts";
import type { Differences } from "../difference.ts";
import { configIn, effectiveConfigIn } from "../hand-written.ts";
import type { UpstreamComparison } from "../upstream/compare.ts";
import type { Version } from "../version.ts";
import { storageChanges } from "./storage.ts";

const VAULT_NAME = /^(hub|link|lnk|sat|(eff|ma|nh|ref|t)_(sat|link|lnk))_|_(hub|link|lnk|sat)$/i;

const UNKNOWN_TABLE: Table = {
  kind: "satellite",
  keepsHistory: true,
  key: [],
  grain: [],
  columns: [],
  isOpaque: true,
  inputs: [],
  parents: [],
  formulas: [],
};

/** A model counts as such a table if it was incremental, and read a stage or had the name of a vault table. */
export function sqlTableChanges({ versions, upstream }: Differences): ModelChange[] {
  const [before, after] = versions;
  const nodes = contentsOf(before.project).nodeFiles();
  return nodes.flatMap(({ name }): ModelChange[] => {
    const old = versions.some(({ vault }) => vault.byName.has(name)) ? undefined : sqlTable(name, before);
    if (!old || !holdsHistory(old) || !(VAULT_NAME.test(name) || readsStage(name, before))) return [];
    const now = sqlTable(name, after);
    if (!now) return [{ kind: "removed", old, table: tableName(old, adaptersOf(after.project)) }];
    const cause = holdsHistory(now) && changedSql({ name }, upstream);
    const loading: LoadChange[] = cause ? [{ kind: "setting", cause }] : [];
    const storage = storageChanges(old, now, versions);
    return [{ kind: "edited", old, now, isLoaded: true, storage, columns: [], loading }];
  });
}

/** Why its values or its rows may differ. */
function changedSql(table: Relation, upstream: UpstreamComparison): string | undefined {
  const [was, is] = [upstream.before.outside(table), upstream.after.outside(table)];
  return upstream.ofTerms([was.all()], [is.all()]) ?? upstream.ofRows(table, table)[0]?.cause;
}

function readsStage(name: string, { ownFile, vault }: Version): boolean {
  const refs = callsOf("ref", ownFile(name)?.text ?? "").map(referredModel);
  return refs.some((ref) => vault.byName.get(ref ?? "")?.table.kind === "stage");
}

function sqlTable(name: string, { ownFile, project, workspace }: Version): Model | undefined {
  const file = ownFile(name);
  if (!file) return undefined;
  const config = configIn(file);
  const effectiveConfig = effectiveConfigIn(file, name, project);
  const described = { type: "table", package: "", arguments: {}, config, effectiveConfig, table: UNKNOWN_TABLE };
  return { ...fileModel(name, file.file, project.place), options: workspace.options, ...described };
}
