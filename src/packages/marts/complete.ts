// Gives each status satellite, dimension, fact and rebuild its table and its SQL, once the other models are known.
import { type Diagnostic, diagnostic } from "../../base/diagnostics/diagnostic.ts";
import { listed } from "../../base/words.ts";
import { runsOnlyOn } from "../../dbt/adapters.ts";
import type { Project } from "../../dbt/project.ts";
import type { MartsDimension, MartsFact, MartsRebuild, MartsStatusSat } from "../../generated/types.js";
import { holdsJinja } from "../../syntax/jinja/search.ts";
import { ColumnFinder } from "../../vault/columns.ts";
import { isMart } from "../../vault/kinds.ts";
import type { Model } from "../../vault/model.ts";
import { parentOfKey } from "../../vault/relationships.ts";
import { createVault } from "../../vault/vault.ts";
import { coveredWarehouses, uncoveredAdapters } from "../dialect/coverage.ts";
import { MartContext, MartError, type Surroundings } from "./context.ts";
import { columnNotesOf, describeMart } from "./describe.ts";
import { MARTS } from "./model-types.ts";
import { planDimension, planFact } from "./plan.ts";
import { completeRebuild, outlineRebuild } from "./rebuild.ts";
import { renderMart } from "./render.ts";
import { completeStatus, describeStatus } from "./status-sat.ts";

export interface CompletedMarts {
  /** By name. One with a mistake is absent. */
  models: Map<string, Model>;
  diagnostics: Diagnostic[];
}

const isStatus = (model: Model) => model.package === MARTS.name && model.table.kind === "satellite";
const isRebuild = (model: Model) => model.package === MARTS.name && model.table.kind === "view";

/** `models` are all that a mart may read, the hand-written ones included. */
export function completeMarts(
  models: readonly Model[],
  { unread, project }: Pick<Surroundings, "unread"> & { project: Project },
): CompletedMarts {
  const outlined = models.map((model) =>
    isStatus(model) ? { ...model, table: describeStatus(model.arguments as MartsStatusSat) } : model,
  );
  const statuses = new Completion(outlined, unread, statusOf);
  const withStatuses = outlined.map((model) => (isStatus(model) && statuses.attempt(model)) || model);
  if (statuses.diagnostics.length > 0) return { models: statuses.completed, diagnostics: statuses.diagnostics };
  const marts = new Completion(withStatuses, unread, martOf);
  for (const model of withStatuses) if (isMart(model.table) || isRebuild(model)) marts.attempt(model);
  const completed = new Map([...statuses.completed, ...marts.completed]);
  const [first] = completed.values();
  if (first) completed.set(first.name, { ...first, remarks: [...(first.remarks ?? []), ...uncovered(first, project)] });
  return { models: completed, diagnostics: marts.diagnostics };
}

/**
 * Gives status satellites and rebuilds only their inputs, which is all that an edit of a config needs. Undefined where
 * what some model reads is known only once it is completed.
 */
export function outlineMarts(models: readonly Model[]): Model[] | undefined {
  const listsInputs = (model: Model) => isStatus(model) || (isRebuild(model) && "satellites" in model.arguments);
  if (models.some((model) => model.package === MARTS.name && !listsInputs(model))) return undefined;
  return models.map((model) => {
    if (isStatus(model)) return { ...model, table: describeStatus(model.arguments as MartsStatusSat) };
    return isRebuild(model) ? { ...model, table: outlineRebuild(model.arguments as MartsRebuild) } : model;
  });
}

/** Completes each model once, and a mart before those that read it. */
class Completion {
  readonly completed = new Map<string, Model>();
  readonly diagnostics: Diagnostic[] = [];
  readonly #failed = new Set<Model>();
  readonly #underWay: MartContext[] = [];
  readonly #around: Surroundings;

  constructor(
    models: readonly Model[],
    unread: Surroundings["unread"],
    private readonly complete: (context: MartContext) => Partial<Model>,
  ) {
    const vault = createVault(models);
    this.#around = { vault, columns: new ColumnFinder(vault), unread, find: (name) => this.#find(name) };
  }

  attempt(model: Model): Model | undefined {
    if (this.completed.has(model.name) || this.#failed.has(model)) return this.completed.get(model.name);
    const context = new MartContext(model, this.#around);
    this.#underWay.push(context);
    try {
      checkLiteral(context);
      this.completed.set(model.name, { ...model, ...this.complete(context), remarks: context.remarks });
    } catch (error) {
      if (!(error instanceof MartError)) throw error;
      this.#failed.add(model);
      if (error.diagnostic) this.diagnostics.push(error.diagnostic);
    }
    this.#underWay.pop();
    return this.completed.get(model.name);
  }

  #find(name: string): Model | undefined {
    const model = this.#around.vault.byName.get(name);
    if (!model || !isMart(model.table)) return model;
    if (this.#underWay.some((context) => context.model === model))
      this.#underWay
        .at(-1)
        ?.refuse({ path: [], text: name }, `it depends on itself through ${name}`, "Name another model.");
    const completed = this.attempt(model);
    if (!completed) throw new MartError();
    return completed;
  }
}

/** The arguments decide the shape of the SQL, so they must be known before dbt runs. */
function checkLiteral(context: MartContext): void {
  const { arguments: args, customMacro, type } = context.model;
  const hidden = Object.keys(args).find((name) => holdsJinja(args[name]));
  if (hidden !== undefined) {
    const hint = "Write the value out, or take it from a var that dbt_project.yml sets.";
    context.refuse({ path: [hidden] }, `${hidden} holds Jinja, whose value is not known until dbt runs`, hint);
  }
  if (customMacro !== undefined)
    context.refuse(
      { path: [] },
      `a ${type} calls no macro that ${customMacro} could replace`,
      `Remove ${type} from custom_macros, and use a wrapper.`,
    );
}

function statusOf(context: MartContext): Partial<Model> {
  const { model, around } = context;
  const parent = parentOfKey(around.vault, model);
  const { table, rendering } = completeStatus(model.arguments as MartsStatusSat, parent, context);
  if (!parent?.handWritten) return { table, rendering };
  // Its key alone would not lead to that parent in a vault of the configs' models.
  const target = { model: parent.name, columns: parent.table.key };
  return { table: { ...table, parents: table.parents.map((found) => ({ ...found, target })) }, rendering };
}

function martOf(context: MartContext): Partial<Model> {
  if (isRebuild(context.model)) return completeRebuild(context.model.arguments as MartsRebuild, context);
  const { name, arguments: args, table: pending, columnNotes } = context.model;
  const mart =
    pending.kind === "fact" ? planFact(args as MartsFact, context) : planDimension(args as MartsDimension, context);
  const table = describeMart(mart);
  return { table, rendering: renderMart(name, mart, table), columnNotes: columnNotesOf(mart, columnNotes) };
}

/** If the project's warehouse is not known here, the model raises the same error when dbt runs. */
function uncovered(model: Model, project: Project): Diagnostic[] {
  const adapters = uncoveredAdapters(project);
  if (!runsOnlyOn(project, (adapter) => adapters.includes(adapter))) return [];
  const message = `Status satellites, dimensions and facts run on ${coveredWarehouses()}, so dbt will refuse ${model.name} on ${listed(adapters, "or")}.`;
  const hint = `To add the warehouse, define the macro ${adapters[0]}__dbtv_dialect: see docs/reference/warehouses.md.`;
  return [diagnostic("unsupported-by-adapter", message, model.place.at("model_type").locate(), hint)];
}
