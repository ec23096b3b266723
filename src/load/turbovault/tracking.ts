import type { Mapping } from "../../base/value.ts";
import type { Context, Feed, Parent } from "./context.ts";
import type { Field } from "./format.ts";
import { companionOf, type WorkbookModel } from "./model.ts";
import { StageNeeds } from "./stage-needs.ts";

/** The satellites that a flag in the rows of a hub or link asks for. Reading the flags can stop the model. */
export class TrackingSatellites {
  readonly #tracked: StageNeeds[];
  readonly #effective: StageNeeds[];

  constructor(
    private readonly parent: Parent,
    private readonly context: Context,
  ) {
    this.#tracked = this.#needs("tracking");
    this.#effective = this.#needs("effectivity");
  }

  models(owner: WorkbookModel): WorkbookModel[] {
    const { stages, findings } = this.context;
    const { name, hashKey } = this.parent;
    const models: WorkbookModel[] = [];
    const add = (suffix: string, type: string, args: Mapping) => {
      const own = this.context.names.claim(
        `${name.replace(/_(h|n?l)$/i, "")}_${suffix}`.toLowerCase(),
        `${name}_${suffix}`,
      );
      const model = companionOf(owner, own, type, { tracked_hashkey: hashKey.text, ...args });
      model.references = new Map([[hashKey.text, name]]);
      models.push(model);
      return model;
    };
    if (this.#tracked.length > 0)
      add("ts", "rec_track_sat", { source_models: this.#tracked.map((needs) => stages.entry(needs, name)) });
    const [first, other] = this.#effective;
    if (!first) return models;
    const args = { source_model: stages.place(first, name), source_is_single_batch: first.source.isDatedByRun };
    const model = add("es", "eff_sat_v0", args);
    if (other)
      model.comments.push(
        findings.guess(`${model.name} follows ${first.source.id}, as it can have only one source.`, owner.at),
      );
    return models;
  }

  /** One row's flag holds for the whole model, except for the sources whose rows say no. */
  #needs(flag: Field): StageNeeds[] {
    const { feeds, hashKey } = this.parent;
    const says = (answer: boolean) => (feed: Feed) => feed.rows.some((row) => row.flag(flag) === answer);
    const chosen = feeds.some(says(true)) ? feeds.filter((feed) => says(true)(feed) || !says(false)(feed)) : [];
    return chosen.map(({ source, inputs }) => {
      const needs = new StageNeeds(source);
      needs.key(hashKey, inputs);
      return needs;
    });
  }
}
