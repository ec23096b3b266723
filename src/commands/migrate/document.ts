import { own } from "../../base/value.ts";
import { ofKind } from "../../changes/change.ts";
import type { Comparison } from "../../changes/compare.ts";
import { stateOf } from "../../changes/migrations/coverage.ts";
import { Describer, placeOf } from "../../changes/migrations/describe.ts";
import type { MigrationFile } from "../../changes/migrations/files.ts";
import type { Work } from "../../changes/migrations/find/index.ts";
import type { MigrationPlan } from "../../changes/migrations/format.ts";
import { stageMark } from "../../changes/migrations/models.ts";
import { hashingPackageOf } from "../../changes/migrations/neighbours.ts";
import type { GeneratedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { jsonAsText } from "../../syntax/jinja/json.ts";
import { configText, loadsInPlace } from "../../vault/history.ts";
import { summaryOf } from "./summary.ts";

export function migrationFile({ path, name }: MigrationFile, work: Work, comparison: Comparison): GeneratedFile {
  const text = renderTemplate("migration/migration", {
    name,
    // A name must not end the comment.
    summary: summaryOf(work).map((line) => line.replace(/[{}\p{Cc}]/gu, "_")),
    json: jsonAsText(planOf(work, comparison)),
  });
  return { kind: "generated", path, text, source: "dbtvault.yml", command: "migrate", comment: "jinja" };
}

function planOf(work: Work, { changes, differences }: Comparison): MigrationPlan {
  const [before, { project, vault, workspace }] = differences.versions;
  const formers = new Map(ofKind(changes, "edited").map(({ old, now }) => [now, old]));
  const { maps, tables } = new Describer(work.tables, {
    project,
    earlier: before.project,
    vault,
    formerOf: (model) => formers.get(model) ?? model,
    markOf: (stage) => stageMark(workspace.vault.byName.get(stage.name) ?? stage),
    mayPartSpellings: (recipe) => work.newlyCaseSensitive.has(recipe),
  });
  const hashings = new Set(work.tables.flatMap(({ now }) => hashingPackageOf(vault, now)?.hashing ?? []));
  const vars = [...hashings].flatMap(({ hashVars, ghostVars }) => [...hashVars, ...ghostVars]);
  const pairs = [...work.tables, ...work.rebuilt.flatMap(({ old, now }) => (now ? { old, now } : []))];
  const loaded = pairs.flatMap(({ old, now }) => [old, now]).filter(loadsInPlace);
  return {
    settings: Object.fromEntries(vars.map((name) => [name, own(project.vars, name) ?? null])),
    maps,
    tables,
    rebuilt: work.rebuilt.map(({ old }) => placeOf(old, before.project)),
    stops: [...new Set(loaded.flatMap((model) => [model.name, configText(model, "alias") ?? model.name]))],
    covers: [...pairs, ...work.confirmed].map(({ old, now }) => ({
      was: old.name,
      before: stateOf(old, differences, "before"),
      model: now.name,
      after: stateOf(now, differences, "after"),
      leftBehind: work.removedBySplit.get(old),
    })),
  };
}
