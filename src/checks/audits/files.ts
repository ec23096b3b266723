import { hash } from "node:crypto";
import { posix } from "node:path";
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../../base/value.ts";
import { listed } from "../../base/words.ts";
import { adaptersOf } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import { type Workspace, withoutHandWritten } from "../../load/workspace.ts";
import { atLevels } from "../../output/apply.ts";
import { auditFolder } from "../../output/own-folder.ts";
import type { GeneratedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { coveredWarehouses, uncoveredAdapters } from "../../packages/dialect/coverage.ts";
import { macroFile } from "../../packages/dialect/macro-file.ts";
import { jsonAsText } from "../../syntax/jinja/json.ts";
import { jinjaLiteral, jinjaString } from "../../syntax/jinja/write.ts";
import type { Model } from "../../vault/model.ts";
import { obstacleOf } from "./checks.ts";
import { type AuditTest, auditTestsOf, wantsAudit } from "./tests.ts";

/** `mass-delete` ignores a table with fewer active keys. */
const FEWEST_KEYS = 100;
/** Postgres's limit, which counts for the table of `--store-failures`. */
const LONGEST_NAME = 63;

/**
 * Each test sets these, since a value inherited from dbt_project.yml could let a failure pass. `limit` is a large
 * number because none would not override an inherited one.
 */
const PINNED = { error_if: "!= 0", warn_if: "!= 0", fail_calc: "count(*)", limit: 1_000_000_000 };

/** The tests that these models ask for, or that guard the loads from them, and the macros that the tests call. */
export function auditFiles(
  whole: Workspace,
  models: readonly Model[],
): { files: GeneratedFile[]; diagnostics: Diagnostic[] } {
  const workspace = auditedPart(whole);
  const { project, vault } = workspace;
  const first = vault.models.find((model) => wantsAudit(workspace, model));
  const removed = removedGuards(whole);
  if (!first) return { files: [], diagnostics: removed };
  const uncovered = uncoveredAdapters(project);
  const diagnostics = [
    ...removed,
    ...(uncovered.length > 0 ? uncoveredNote(first, uncovered) : []),
    ...models.filter((model) => wantsAudit(workspace, model)).flatMap(obstacleNote),
  ];
  if (uncovered.length > 0 && uncovered.length === adaptersOf(project).length) return { files: [], diagnostics };

  const names = new Set(models.map(({ name }) => name));
  const isWanted = ({ macro, owners, loads }: AuditTest) =>
    owners.some(({ name }) => names.has(name)) || (macro === "dbtv_guard" && names.has(loads[0]?.source ?? ""));
  const tests = auditTestsOf(workspace).filter(isWanted);
  if (tests.length === 0) return { files: [], diagnostics };
  const view = { fewestKeys: FEWEST_KEYS };
  const macros = macroFile("dbtv_audits.sql", renderTemplate("audits/macros", view), workspace);
  return { files: [macros, ...tests.map((test) => testFile(test, project))], diagnostics };
}

/** Hand-written models count only if one of them is audited, so that they do not change the other models' tests. */
function auditedPart(whole: Workspace): Workspace {
  const auditsHandWritten = whole.vault.models.some((model) => model.handWritten && wantsAudit(whole, model));
  return auditsHandWritten ? whole : withoutHandWritten(whole);
}

/** An edit that makes an audited model unreadable takes its tests away, which nobody would expect. */
function removedGuards({ handWritten, project, defaultsIn }: Workspace): Diagnostic[] {
  if (!handWritten?.unread.length) return [];
  const files = new Set(project.files);
  return handWritten.unread.flatMap(({ name, path, reason, location, hint }) => {
    const { audit = "off", hand_written: asked, rules } = defaultsIn(posix.dirname(path)).merged;
    const isAudited = files.has(posix.join(auditFolder(project), `dbtv_audit_${name}.sql`));
    if (!isAudited || audit === "off" || asked?.docs === false) return [];
    const message = `${name} loses its audit and guards, because it cannot be read any more: ${reason}.`;
    const again = "Once it can be read, run dbtv-gen docs --hand-written to get them back.";
    return atLevels([diagnostic("guard-removed", message, location, hint ? `${hint}\n${again}` : again)], rules ?? {});
  });
}

function uncoveredNote(model: Model, adapters: readonly string[]): Diagnostic[] {
  const message = `Audits and guards are skipped on ${listed(adapters)}. They run on ${coveredWarehouses()}.`;
  const hint = `To add a warehouse, define the macro ${adapters[0]}__dbtv_dialect: see docs/reference/warehouses.md.`;
  return note(model, message, hint);
}

function obstacleNote(model: Model): Diagnostic[] {
  const obstacle = obstacleOf(model);
  const hint = "Write those names out and compute them in the stage, or set audit: off on this model.";
  return obstacle ? note(model, `${model.name} gets no audit and no guard: ${obstacle}.`, hint) : [];
}

function note(model: Model, message: string, hint: string): Diagnostic[] {
  return atLevels([diagnostic("not-audited", message, model.option(["audit"]).locate(), hint)], model.options.rules);
}

function testFile(test: AuditTest, project: Project): GeneratedFile {
  const { name, macro, loads, hasher, owners } = test;
  const text = renderTemplate("audits/test", {
    config: Object.entries(configOf(test, project))
      .map(([key, value]) => `${key}=${jinjaLiteral(value)}`)
      .join(", "),
    macro,
    hasher: hasher ?? false,
    loads: jsonAsText(loads, isEmpty),
    relations: relationsOf(test).map((model) => ({ model: jinjaString(model) })),
  });
  const path = posix.join(auditFolder(project), `${name}.sql`);
  return { kind: "generated", path, text, source: owners[0]?.configFile ?? "", command: "sql", comment: "jinja" };
}

function configOf({ name, macro, severity }: AuditTest, project: Project): Mapping {
  const alias = `${name.slice(0, 40)}_${hash("sha256", name).slice(0, 12)}`;
  return {
    severity,
    tags: [macro],
    ...PINNED,
    ...(Buffer.byteLength(name) > LONGEST_NAME - "__dbt_tmp".length ? { alias } : {}),
    // dbterd draws a line for any test with this word in its id.
    ...(/relationship/i.test(`${project.name} ${name}`) ? { meta: { ignore_in_erd: "1" } } : {}),
  };
}

/** The models that a test depends on. */
function relationsOf({ macro, loads }: AuditTest): string[] {
  const names = loads.flatMap(
    ({ table, source, calendar, parents = [], pointers = [], trackers = [], dimensions = [] }) => [
      ...(macro === "dbtv_audit" ? [table] : []),
      source,
      ...(calendar ? [calendar] : []),
      ...[...parents, ...trackers, ...dimensions].map((other) => other.table),
      ...pointers.flatMap(({ satellite, link }) => (link ? [link, satellite] : satellite)),
    ],
  );
  return [...new Set(names)];
}

/** The macros treat an absent field as false or empty. */
function isEmpty(item: unknown): boolean {
  if (Array.isArray(item)) return item.length === 0;
  return item === undefined || item === false || (typeof item === "object" && Object.keys(item ?? {}).length === 0);
}
