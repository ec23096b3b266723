import { cached, lazy, memoized } from "../../base/collections.ts";
import type { Mapping } from "../../base/value.ts";
import { contentsOf } from "../../dbt/contents.ts";
import { classifyHook, hooksOf } from "../../dbt/hooks.ts";
import type { Dependencies } from "../../dbt/jinja-context.ts";
import { versionedModels } from "../../dbt/model-versions.ts";
import { columnId } from "../../syntax/sql/names.ts";
import { parseQuery } from "../../syntax/sql/query.ts";
import { sqlTokens } from "../../syntax/sql/tokens.ts";
import { CALL_TAG, passesAllColumns } from "../../syntax/sql/wrapper.ts";
import { loadsInPlace } from "../../vault/history.ts";
import type { Recipe } from "../../vault/lineage/recipe.ts";
import type { Recipes } from "../../vault/lineage/recipes.ts";
import { joinedInput, LONGEST_CHAIN, rowInputs } from "../../vault/lineage/walk.ts";
import type { Model } from "../../vault/model.ts";
import type { Input, Relation } from "../../vault/table.ts";
import { modelOf, relationName } from "../../vault/vault.ts";
import { effectiveConfigIn, type OwnFile } from "../hand-written.ts";
import { fingerprint, INCREMENTAL_KEYS, jinjaTextsIn, significantConfig, undescribedSettings } from "../settings.ts";
import type { Version } from "../version.ts";
import { snapshotDefinitions, sourceDefinitions } from "./definitions.ts";
import { type JinjaHost, jinjaScope, namesOwnModel } from "./jinja-scope.ts";
import { evaluate } from "./query.ts";
import { seedTypes } from "./seed-types.ts";
import {
  baseTable,
  byId,
  labelled,
  type RowEffect,
  type Rows,
  rowsTerm,
  type SqlRelation,
  type Term,
  term,
  withEffects,
} from "./term.ts";
import { readBy, unknownQuery } from "./unknown-query.ts";

/** Keeps a long chain of models off the stack. What lies beyond is compared as a whole. */
const MAX_DEPTH = 60;

/** Everything that the vault of one version reads, as terms: its stages, and the hand-written models behind them. */
export class Upstream implements JinjaHost {
  /** The text behind each label that a term has been given so far. */
  readonly facts = new Map<string, string>();
  readonly #relations = new Map<string, SqlRelation>();
  #depth = 0;

  /** `formerColumns` has the earlier term of each renamed source column, by the `id` of today's. */
  constructor(
    readonly version: Version,
    readonly recipes: Recipes,
    readonly loadVars: ReadonlySet<string>,
    private readonly formerColumns?: ReadonlyMap<string, Term>,
  ) {}

  fact(label: string, value: string): Term {
    this.facts.set(label, value);
    return labelled(term(value), label);
  }

  relation(relation: Relation): SqlRelation {
    const model = modelOf(this.version.vault, relation);
    return model ? this.#ofVault(model) : this.outside(relation);
  }

  /** A relation as if the vault did not describe it. */
  outside({ name, source }: Relation): SqlRelation {
    const file = source === undefined ? versionedModels(this.version.project).files.get(name) : undefined;
    if (file !== undefined && file !== name) return this.relation({ name: file });
    // `ref("orders", v=2)` has the name `orders v2`. Here no properties file declares that version.
    if (source === undefined && name.includes(" v")) return this.relation({ name: name.replace(/ v.*/, "") });
    const key = relationName({ name, source });
    const known = this.#relations.get(key);
    if (known) return known;
    if (this.#depth > MAX_DEPTH) return baseTable(term(key, this.#everything()));
    // The answer for a model that reads itself.
    this.#relations.set(key, baseTable(term(key)));
    this.#depth++;
    const relation = this.#withFormerColumns(source === undefined ? this.#node(name) : this.#source(key));
    // Computed and cached here, under the depth limit, so that a later call does not recurse through the whole chain.
    relation.rows();
    this.#depth--;
    this.#relations.set(key, relation);
    return relation;
  }

  readonly termOf: (recipe: Recipe) => Term = cached((recipe: Recipe): Term => {
    switch (recipe.kind) {
      case "raw": {
        const relation = this.outside(recipe.relation);
        return recipe.name === "*" ? relation.all() : relation.column(columnId(recipe.name));
      }
      case "expression": {
        const parts = recipe.parts.map((part) => (typeof part === "string" ? part : this.termOf(part)));
        return term(parts, this.#facts(recipe.dependencies));
      }
      case "operation": {
        const { formula, parts, settings, except } = recipe;
        return term(
          JSON.stringify([formula.method, formula.hash, formula.detail, settings, except]),
          parts.map(this.termOf),
        );
      }
      case "opaque":
        return term(this.#facts(recipe.customCode), [recipe.inner, ...recipe.others.values()].map(this.termOf));
      case "stored":
        return term(recipe.sources.map((source) => this.termOf(source.recipe)).sort(byId));
    }
  });

  /** What a model's own Jinja or wrapper reads: other models, and its own name and config. */
  sideInputs(model: Model): Term[] {
    const { wrapper = "", arguments: args, customMacro } = model;
    const call = customMacro === undefined ? "" : `{{ ${customMacro}() }}`;
    const texts = jinjaTextsIn([wrapper, call, args]);
    const read = texts.flatMap((text) => readBy(sqlTokens(text), { scope: jinjaScope(this), ctes: new Map() }));
    const behind = texts.flatMap((text) => [text, ...this.version.jinja.textsBehind(text)]);
    return namesOwnModel(behind) ? [...read, ...this.#identity(model.name, model.effectiveConfig)] : read;
  }

  #facts(dependencies: Dependencies): Term[] {
    // The empty label holds a model's name, which does not count.
    return [...dependencies].filter(([label]) => label !== "").map(([, value]) => term(value));
  }

  #withFormerColumns(relation: SqlRelation): SqlRelation {
    const { formerColumns } = this;
    if (!formerColumns) return relation;
    const column = (id: string) => formerColumns.get(relation.column(id).id) ?? relation.column(id);
    return { ...relation, column };
  }

  #source(name: string): SqlRelation {
    const { project, jinja } = this.version;
    const place = sourceDefinitions(project).get(name) ?? name;
    const dependencies = [...jinja.dependenciesOf(place, "text")].map(([label, value]) => this.fact(label, value));
    return baseTable(term(this.fact(`the definition of the source ${name}`, place), dependencies));
  }

  #node(name: string): SqlRelation {
    const { project, ownFile } = this.version;
    const file = ownFile(name);
    if (file) return this.#handWritten(name, file);
    const snapshot = snapshotDefinitions(project).get(name);
    if (snapshot !== undefined) {
      const tokens = sqlTokens(snapshot);
      const relation = unknownQuery(tokens, { scope: jinjaScope(this), ctes: new Map() });
      return this.#labelled(relation, `the snapshot ${name}`, tokens.join(" "));
    }
    const types = seedTypes(project).get(name) ?? new Map<string, string>();
    const typeOf = (id: string) => (id === "*" ? JSON.stringify([...types]) : (types.get(id) ?? ""));
    const identity = seedTypes(project).has(name) ? labelled(term(name), `the seed ${name}`) : term(name);
    if (identity.label) this.facts.set(identity.label, name);
    return baseTable(identity, (id) => [this.fact(`the type of ${id} in the seed ${name}`, typeOf(id))]);
  }

  #handWritten(name: string, file: OwnFile): SqlRelation {
    const { project, jinja } = this.version;
    const bodyStart = file.tokens.findIndex((token) => !token.startsWith("{% set ") || /run_query|adapter/.test(token));
    const prelude = file.tokens.slice(0, Math.max(bodyStart, 0));
    const body = file.tokens.slice(prelude.length);
    const query = parseQuery(body.at(-1) === ";" ? body.slice(0, -1) : body);
    const config = effectiveConfigIn(file, name, project);
    const scope = jinjaScope(this, { prelude, identity: () => this.#identity(name, config) });
    const relation = this.#labelled(evaluate(query, scope), file.file, file.tokens.join(" "));
    const rows = lazy(() => withEffects(relation.rows(), this.#configEffects(name, config)));
    const rewriting = hooksOf(config).filter((hook) => classifyHook(hook, jinja).verb === "update");
    if (rewriting.length === 0) return { ...relation, rows };
    const hooks = this.fact(`a hook of ${name}`, fingerprint(rewriting, jinja));
    return {
      ...relation,
      rows,
      column: (id) => term(relation.column(id), hooks),
      all: () => term(relation.all(), hooks),
    };
  }

  #identity(name: string, config: Mapping): Term[] {
    return [this.fact(`the name or config of ${name}`, fingerprint([name, config], this.version.jinja))];
  }

  /** The same relation, with a label on its terms by which a message can name what has changed. */
  #labelled(relation: SqlRelation, label: string, text: string): SqlRelation {
    this.facts.set(label, text);
    const rows = lazy((): Rows => {
      const { origin, effects } = relation.rows();
      return {
        origin: labelled(origin, label),
        effects: effects.map((effect) => ({ ...effect, term: labelled(effect.term, label) })),
      };
    });
    return {
      column: memoized((id: string) => labelled(relation.column(id), label)),
      all: lazy(() => labelled(relation.all(), label)),
      rows,
      has: (id) => relation.has(id),
      names: () => relation.names(),
    };
  }

  /** Where a model is, and whether it is a view or a table, does nothing to those that read it. */
  #configEffects(name: string, effectiveConfig: Mapping): RowEffect[] {
    const { jinja } = this.version;
    const settings = [...significantConfig(effectiveConfig, this.version)].filter(
      ([key]) => !INCREMENTAL_KEYS.includes(key),
    );
    const hooks = hooksOf(effectiveConfig).filter((hook) => classifyHook(hook, jinja).kind !== "harmless");
    const effects = [
      ...settings.map(([key, value]) => term(key, this.fact(`${key} of ${name}`, value))),
      ...(hooks.length > 0 ? [this.fact(`a hook of ${name}`, fingerprint(hooks, jinja))] : []),
    ].map((setting): RowEffect => ({ kind: "setting", term: setting }));
    const keeping = fingerprint(
      ["materialized", ...INCREMENTAL_KEYS].map((key) => effectiveConfig[key] ?? null),
      jinja,
    );
    const materialization = this.fact(`the materialization of ${name}`, keeping);
    return loadsInPlace({ effectiveConfig }) ? [...effects, { kind: "old-loads", term: materialization }] : effects;
  }

  readonly #ofVault: (model: Model) => SqlRelation = cached((model: Model): SqlRelation => {
    const isStage = model.table.kind === "stage";
    const column = memoized((id: string): Term => {
      if (isStage) return this.termOf(this.recipes.of(model, id));
      return { ...term("stored", model.name, id), stored: { model: model.name, column: id }, readsStored: true };
    });
    const all = () => {
      const known = this.version.columns.columnsOf(model).columns.map(({ name }) => columnId(name));
      return term([...known, "*"].flatMap((id) => [id, column(id)]));
    };
    const unwrapped: SqlRelation = { ...baseTable(term(model.name)), column, all };
    // A cycle of stages ends at this first answer.
    let rows = unwrapped.rows();
    let isOpen = isStage;
    return {
      ...unwrapped,
      rows: () => {
        if (!isOpen || this.#depth > LONGEST_CHAIN) return rows;
        isOpen = false;
        this.#depth++;
        rows = this.#stageRows(model, unwrapped);
        this.#depth--;
        return rows;
      },
    };
  });

  #stageRows(stage: Model, columns: SqlRelation): Rows {
    const { name, table, wrapper, effectiveConfig } = stage;
    const [input] = rowInputs(table);
    const source = input ? this.relation(input).rows() : columns.rows();
    const joins = table.inputs.filter(({ use }) => use === "lookup").map((lookup) => this.#prejoin(stage, lookup));
    const called = { ...columns, rows: () => withEffects(source, joins) };
    const label = `the wrapper of ${name}`;
    const tokens = sqlTokens(wrapper ?? CALL_TAG);
    const wrapped = evaluate(
      parseQuery(tokens),
      jinjaScope(this, { call: called, identity: () => this.#identity(name, effectiveConfig) }),
    );
    const rows = this.#labelled(wrapped, label, tokens.join(" ")).rows();
    const others = [...undescribedSettings(stage, this.version)].map(([label, value]) =>
      term(label, this.fact(`${label} of ${name}`, value)),
    );
    const isPlainWrapper = wrapper === undefined || passesAllColumns(wrapper);
    const settings = [...others, ...this.sideInputs(isPlainWrapper ? { ...stage, wrapper: undefined } : stage)];
    return withEffects(rows, [
      ...this.#configEffects(name, effectiveConfig),
      ...settings.map((setting): RowEffect => ({ kind: "setting", term: setting })),
    ]);
  }

  #prejoin(stage: Model, lookup: Input): RowEffect {
    const formula = stage.table.formulas.find((candidate) => joinedInput(stage.table, candidate) === lookup);
    const condition = formula ? [formula.detail ?? "", this.termOf(this.recipes.of(stage, formula.name))] : [];
    const join = term(rowsTerm(this.relation(lookup).rows()), condition);
    const label = `a join of ${stage.name} to ${relationName(lookup)}`;
    this.facts.set(label, formula?.detail ?? "");
    return { kind: lookup.dropsRows ? "filter" : "duplicates", term: labelled(join, label) };
  }

  /** All hand-written SQL, with the vars and macros that it uses. */
  readonly #everything = lazy((): Term => {
    const { project, ownFile, jinja } = this.version;
    const texts = contentsOf(project)
      .nodeFiles()
      .flatMap(({ name }) => ownFile(name)?.text ?? []);
    return this.fact("a model far upstream", fingerprint(texts, jinja));
  });
}
