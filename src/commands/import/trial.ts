import { groupBy } from "../../base/collections.ts";
import { type Diagnostic, hasErrors } from "../../base/diagnostics/diagnostic.ts";
import { isMapping, own } from "../../base/value.ts";
import { runRules } from "../../checks/rules/run.ts";
import type { Project } from "../../dbt/project.ts";
import type { ImportedEntry } from "../../load/hand-written/entry.ts";
import { mismatch } from "../../load/hand-written/imported.ts";
import { type Original, offsetOfKey } from "../../load/hand-written/originals.ts";
import { Refusal } from "../../load/hand-written/refusal.ts";
import { loadVault } from "../../load/load.ts";
import type { Workspace } from "../../load/workspace.ts";
import { modelText } from "../../packages/model-text.ts";
import type { Model } from "../../vault/model.ts";
import { type Written, withEntries } from "./config-text.ts";
import type { Target } from "./target.ts";
import type { WrapperFile } from "./wrapper-files.ts";

interface Attempt {
  project: Project;
  /** Overrides the `package` option everywhere. */
  package: string | undefined;
  targetOf(file: string): Target;
  wrapperFiles: ReadonlyMap<Original, WrapperFile>;
}

export interface Settled {
  entries: ImportedEntry[];
  refused: Map<Original, Refusal>;
  configs: Map<Target, Written>;
  /** The texts of the new files that the configs include, by path. */
  newWrappers: Map<string, string>;
  /** What the rules say of the entries. An error in it is one that no entry is to blame for. */
  diagnostics: Diagnostic[];
}

/** Writes the configs in memory and generates from them, again and again, until only the entries that hold are left. */
export async function settle(given: readonly ImportedEntry[], attempt: Attempt): Promise<Settled> {
  const refused = new Map<Original, Refusal>();
  let entries = [...given];
  for (let mayLift = true; ; ) {
    const trial = new Trial(entries, attempt, mayLift);
    await trial.run();
    const isChanged = trial.refused.size + trial.amended.size > 0;
    // A mistake that was lifted into the defaults or a wrapper's file shows whose it is once each entry has it itself.
    if (!isChanged && !(mayLift && hasErrors(trial.diagnostics)))
      return {
        entries,
        refused,
        configs: trial.configs,
        newWrappers: trial.newWrappers,
        diagnostics: trial.diagnostics,
      };
    mayLift = isChanged;
    for (const [{ original }, refusal] of trial.refused) refused.set(original, refusal);
    entries = entries.filter((entry) => !trial.refused.has(entry)).map((entry) => trial.amended.get(entry) ?? entry);
  }
}

/** One round. Each step is taken only if the ones before it found nothing. */
class Trial {
  readonly configs = new Map<Target, Written>();
  readonly newWrappers = new Map<string, string>();
  readonly refused = new Map<ImportedEntry, Refusal>();
  readonly amended = new Map<ImportedEntry, ImportedEntry>();
  diagnostics: Diagnostic[] = [];
  readonly #byPath = new Map<string | undefined, Written>();

  constructor(
    private readonly entries: readonly ImportedEntry[],
    private readonly attempt: Attempt,
    private readonly mayLift: boolean,
  ) {}

  async run(): Promise<void> {
    this.#write();
    if (this.refused.size > 0) return;
    const unsaved = new Map(this.newWrappers);
    for (const [{ path }, { text }] of this.configs) unsaved.set(path, text);
    const { value: workspace, diagnostics } = await loadVault(this.attempt.project, {
      unsaved,
      package: this.attempt.package,
    });
    this.#take(diagnostics);
    if (!workspace) return;
    const models = this.entries.flatMap((entry) => this.#check(entry, workspace) ?? []);
    if (this.refused.size + this.amended.size === 0 && models.length > 0) this.#take(await runRules(workspace, models));
  }

  #write(): void {
    const wrapperFiles = this.mayLift ? this.attempt.wrapperFiles : new Map<Original, WrapperFile>();
    for (const { original } of this.entries) {
      const file = wrapperFiles.get(original);
      if (file?.text !== undefined) this.newWrappers.set(file.path, file.text);
    }
    for (const [target, entries] of groupBy(this.entries, ({ original }) => this.attempt.targetOf(original.path))) {
      const written = withEntries(target, entries, this.mayLift, wrapperFiles);
      if (written) {
        this.configs.set(target, written);
        this.#byPath.set(target.path, written);
      } else {
        const hint = "Write models as a list directly in that file. An !include can be one of its items.";
        for (const entry of entries) this.#refuse(entry, `nothing can be added to the models of ${target.path}`, hint);
      }
    }
  }

  #check(entry: ImportedEntry, workspace: Workspace): Model | undefined {
    const { original } = entry;
    const model = workspace.vault.byName.get(original.name);
    if (!model) return this.#refuse(entry, "once generated, it would have another name");
    const { value: text, diagnostics } = modelText(model, workspace);
    if (text === undefined) return this.#blame(entry, diagnostics[0]);
    // The entry has the model's own arguments, so one that comes out otherwise was rewritten.
    const refusal = mismatch(original, model, text, workspace.project, original.reading.macro.conventions.rewrites);
    if (!refusal) return model;
    const added = addedConfig(entry, model);
    const turnedDown = Object.fromEntries(added.map((key) => [key, null]));
    if (added.length === 0) this.refused.set(entry, refusal);
    else this.amended.set(entry, { ...entry, config: { ...entry.config, ...turnedDown } });
    return undefined;
  }

  #take(diagnostics: readonly Diagnostic[]): void {
    for (const found of diagnostics) {
      const entry = found.severity === "error" ? this.#byPath.get(found.file)?.entryAt(found.line ?? 0) : undefined;
      if (entry) this.#blame(entry, found);
      else this.diagnostics.push(found);
    }
  }

  #blame(entry: ImportedEntry, problem: Diagnostic | undefined): undefined {
    const key = /^[\s-]*(\w+):/.exec(problem?.sourceLine ?? "")?.[1];
    return this.#refuse(
      entry,
      `it would be invalid in a config: ${problem?.message.replace(/\.$/, "")}`,
      problem?.hint,
      key,
    );
  }

  #refuse(entry: ImportedEntry, reason: string, hint?: string, key?: string): undefined {
    if (!this.refused.has(entry)) this.refused.set(entry, new Refusal(reason, offsetOfKey(entry.original, key), hint));
    return undefined;
  }
}

/** The keys that the package gives a model by default, and that the entry has not yet turned down. */
function addedConfig({ original, config }: ImportedEntry, model: Model): string[] {
  const { config: before } = original.reading;
  const meta = before.get("meta");
  const hadIt = (key: string) => before.has(key) || (meta instanceof Map && meta.has(key));
  return Object.keys(model.config).filter(
    (key) => !hadIt(key) && own(config, key) === undefined && !isMapping(model.config[key]),
  );
}
