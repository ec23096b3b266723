// Drafts the tables that the vault does not have. A first draft and an update both do that.

import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, diagnostic, hasErrors, type Result } from "../../base/diagnostics/diagnostic.ts";
import { findDbtVersion, testSyntaxOf } from "../../dbt/dbt-version.ts";
import { qualifiedName, type SourceTable } from "../../load/sources/table.ts";
import type { Draft } from "../../syntax/yaml/edit/draft.ts";
import type { Relation } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import { businessKeysOf, type Choices, hubsInto, intoDiagnostic, intoText } from "./choices.ts";
import { dbtSources } from "./dbt-sources.ts";
import { designTables } from "./design.ts";
import { Drafter, type DrafterSetting } from "./drafter.ts";
import type { Hub } from "./hubs.ts";
import type { DraftRecord } from "./record.ts";
import type { Omission, Shape, ShapeOf } from "./references.ts";
import { shapesOf } from "./shapes.ts";
import { plainWord } from "./spelling.ts";
import type { TableModels } from "./table-models.ts";
import type { DraftedModel } from "./table-stage.ts";
import { unprovenKey, unprovenOf } from "./unproven-key.ts";

const MIGRATION_LEDGER = "dbtv_migrations";

/** What the vault has made of a table. Without a shape, nothing that a new table could refer to. */
export interface Settled {
  shape?: Shape;
  hub?: Hub;
  relation?: Relation;
  keyList?: string;
}

export interface NewTablesSetting extends Omit<DrafterSetting, "shapeOf" | "relations" | "hubs"> {
  choices: Choices;
  /** Those of the project's drafts. */
  records: readonly DraftRecord[];
  /** The tables that are not to be drafted. */
  settled?: ReadonlyMap<SourceTable, Settled>;
}

/** A model as `--json` lists it. */
export interface DraftedEntry {
  name: string;
  type: string;
  rebuilds?: string;
  /** The columns that hold the period of a rebuild. */
  period?: { from: string; to: string };
}

export interface NewTables {
  drafter: Drafter;
  shapeOf: ShapeOf;
  drafted: TableModels[];
  omissions: Omission[];
  /** The entries of `sources:` for the tables that the project has not declared. */
  sources: Draft[];
  /** The models of each table. Call it once nothing more will load their hubs. */
  finish(): { models: DraftedModel[][]; entries: DraftedEntry[] };
}

export function draftNewTables(setting: NewTablesSetting): Result<NewTables> {
  const {
    tables,
    choices,
    conventions,
    isDeltas,
    workspace,
    system,
    folder,
    records,
    settled = new Map<SourceTable, Settled>(),
  } = setting;
  const diagnostics: Diagnostic[] = [];
  const businessKeys = businessKeysOf(choices, tables, diagnostics);
  const into = hubsInto(choices, tables, setting, diagnostics);
  if (hasErrors(diagnostics)) return { diagnostics };
  const having = <Part extends keyof Settled>(part: Part) =>
    [...settled].flatMap(([table, known]) => (known[part] ? [[table, known[part]] as const] : []));
  const shapeOf = shapesOf(tables, {
    isDeltas,
    loadDate: conventions.technical.loadDate,
    businessKeys,
    intoKeys: new Map([...into].map(([table, hub]) => [table, hub.columns])),
    settled: new Map([...settled].map(([table, { shape }]) => [table, shape])),
  });
  const ownTables = tablesOfVault(workspace.vault);
  const { designs, omissions } = designTables(
    tables.filter((table) => !settled.has(table) && (shapeOf(table) || !ownTables.has(table.name.toLowerCase()))),
    shapeOf,
  );
  const hubs = new Map(having("hub"));
  for (const design of designs) {
    const { table, shape } = design;
    const hub = into.get(table);
    diagnostics.push(...unprovenKey(design), ...(hub ? [intoDiagnostic(design, hub, workspace.project)] : []));
    if (!hub) continue;
    shape.guesses.push(intoText(table, shape.key, hub));
    hubs.set(table, [...hubs.values()].find(({ name }) => name === hub.name) ?? hub);
  }
  diagnostics.push(
    ...omissions.map(notDrafted),
    ...[...into.keys()].filter((table) => !shapeOf(table)).map(keylessInto),
  );
  if (hasErrors(diagnostics)) return { diagnostics };

  const { project, dbtVersion } = workspace;
  const { testsKey } = testSyntaxOf(project, findDbtVersion(project, dbtVersion));
  const keyTests = new Map(
    designs.map((design) => [design.table, { key: design.shape.key, tests: unprovenOf(design), testsKey }]),
  );
  const declared = dbtSources([...keyTests.keys()], project, system, { keyTests, folder, records });
  const { relations, drafts } = declared;
  diagnostics.push(...declared.diagnostics);
  const drafter = new Drafter({ ...setting, shapeOf, hubs, relations: new Map([...having("relation"), ...relations]) });
  for (const [table, list] of having("keyList")) drafter.landing.keyLists.set(table, list);
  const drafted = drafter.draft(designs);
  const finish = () => {
    const models = drafted.map((table) => drafter.modelsOf(table));
    const namesakes = groupBy(tables, ({ name }) => name);
    const entries = drafted.flatMap(({ design: { table }, period }, index) => {
      const rebuilds = namesakes.get(table.name)?.length === 1 ? table.name : qualifiedName(table);
      return (models[index] ?? []).map(({ name, type, kind }) => ({
        name,
        type,
        ...(kind === "rebuild" && { rebuilds, period }),
      }));
    });
    return { models, entries };
  };
  return { value: { drafter, shapeOf, drafted, omissions, sources: drafts, finish }, diagnostics };
}

/** The names of the tables that dbt builds for the vault, which an export of the whole database lists too. */
function tablesOfVault({ models }: Vault): Set<string> {
  const read = models.flatMap(({ table }) => table.inputs).filter(({ source }) => source === undefined);
  return new Set([MIGRATION_LEDGER, ...[...models, ...read].map(({ name }) => name.toLowerCase())]);
}

/** A draft's folder is named after its source system. */
export function systemOf(folder: string): string {
  return plainWord(posix.basename(folder), "vault");
}

export function notDrafted({ table, subject, reason, hint }: Omission): Diagnostic {
  return diagnostic("not-drafted", `${subject} is skipped: ${reason}.`, table.locate(), hint);
}

function keylessInto(table: SourceTable): Diagnostic {
  const hint = `Name its key with --business-key ${table.name}=COLUMNS.`;
  return diagnostic(
    "cannot-draft",
    `${qualifiedName(table)} has no key, so it cannot load a hub.`,
    table.locate(),
    hint,
  );
}
