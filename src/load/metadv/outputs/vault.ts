import { cached } from "../../../base/collections.ts";
import { type Diagnostic, diagnostic } from "../../../base/diagnostics/diagnostic.ts";
import type { TechnicalColumns, VaultForm } from "../../../packages/vault-form.ts";
import type { EntityModel, Source, Target } from "../../../vault/entities.ts";
import type { ModelOptions } from "../../../vault/model.ts";
import { type CompleteFeed, type Feeds, feedsOf, multiActiveKeys, type Use } from "../feeds.ts";
import { businessKey, foreignKeys } from "../names.ts";
import { type Draft, type Drafts, described, nameClashes } from "./draft.ts";
import { type Need, Stages } from "./stages.ts";

/** The stages, hubs, links and satellites of a `metadv.yml`, under metadv's names. */
export function vaultDrafts(
  model: EntityModel,
  form: VaultForm,
  names: TechnicalColumns,
  { relationships }: ModelOptions,
): Drafts {
  const feeds = feedsOf(model);
  const vault = new VaultDrafter(feeds, form, names);
  const fed = (type: Target["type"]) => model.targets.filter((target) => target.type === type && feeds.isFed(target));
  // Satellites come first, so that they get each source's main stage. That is where people look for their columns.
  const describing = model.sources.flatMap(feeds.from).filter(({ attributes }) => attributes.length > 0);
  const satellites = describing.map((feed) => vault.satellite(feed, relationships === "enforced"));
  const links = fed("relation").map((target) => vault.link(target));
  const hubs = fed("entity").map((target) => vault.hub(target));
  const stages = model.sources.flatMap((source) => vault.stages(source));
  return { drafts: [...stages, ...hubs, ...links, ...satellites], diagnostics: vault.diagnostics };
}

class VaultDrafter {
  readonly diagnostics: Diagnostic[] = [];
  readonly #stagesOf = cached((source: Source) => new Stages(source, this.names));

  constructor(
    private readonly feeds: Feeds,
    private readonly form: VaultForm,
    private readonly names: TechnicalColumns,
  ) {}

  hub({ name, description, place }: Target): Draft {
    const keys = this.feeds.keysOf(name);
    const [key, columns] = [`${name}_hk`, businessKey(name, keys[0]?.columns.length ?? 1)];
    const stages = keys.map(({ source, role, use, columns: parts }) =>
      this.#stage(source, use, {
        label: role ?? `${name}_key`,
        columns: parts.map((part, i) => [columns[i] ?? part, part]),
        hashes: [keyHash(key, parts)],
      }),
    );
    const use = this.form.hub({ key, columns, stages }, this.names);
    return { ...use, name: `hub_${name}`, folder: "hub", description, place };
  }

  link(target: Target): Draft {
    const { name, description, place, entities } = target;
    const [key, columns] = [`${name}_hk`, foreignKeys(target)];
    const stages = this.feeds.of(target).map((feed) =>
      this.#stage(feed.source, feed.uses[0], {
        label: `${name}_key`,
        columns: [],
        hashes: [ownKey(feed), ...roleKeys(feed)],
      }),
    );
    const references = Object.fromEntries(columns.map((column, i) => [column, { references: `hub_${entities[i]}` }]));
    const use = this.form.link({ key, columns, stages }, this.names);
    return { ...use, name: `link_${name}`, folder: "link", description, place, columns: references };
  }

  satellite(feed: CompleteFeed, needsParent: boolean): Draft {
    const { source, target, attributes } = feed;
    const [key, hashdiff] = [`${target.name}_hk`, `${target.name}_hashdiff`];
    const multiActiveKey = multiActiveKeys(feed).map(({ name }) => name);
    const payload = attributes.filter(({ connection }) => !connection.multiActive).map(({ name }) => name);
    const isMultiActive = multiActiveKey.length > 0;
    const group = isMultiActive ? { key, within: multiActiveKey } : null;
    const clashes = nameClashes(feed, [key, hashdiff, ...Object.values(this.names)]);
    this.diagnostics.push(...clashes);
    const roles = needsParent && target.type === "relation" ? roleKeys(feed) : [];
    const linkKeys = roles.length > 0 ? roles.map(({ name }) => name) : undefined;
    const need: Need = {
      label: target.name,
      columns: attributes.map(({ name, column }) => [name, column.name]),
      hashes: [
        ownKey(feed),
        ...roles,
        { name: hashdiff, columns: attributes.map(({ column }) => column.name), isHashdiff: true },
      ],
      group: this.form.groupsRows ? group : undefined,
    };
    const stage = clashes.length > 0 ? "" : this.#stage(source, attributes[0], need);
    const dated = source.loadDate !== undefined;
    const parent = `${target.type === "entity" ? "hub" : "link"}_${target.name}`;
    return {
      ...this.form.satellite({ key, hashdiff, multiActiveKey, payload, stage, dated, linkKeys }, this.names),
      name: `${isMultiActive ? "ma_sat" : "sat"}_${target.name}__${source.name}`,
      folder: "sat",
      place: source.place,
      columns: { [key]: { references: parent }, ...described(attributes) },
    };
  }

  stages(source: Source): Draft[] {
    const { description, place, loadDate } = source;
    // A table fixes "now" once, so that all that is loaded from it has one load date.
    const rebuiltAs = loadDate === undefined ? "table" : "view";
    return this.#stagesOf(source).all.map((stage) => {
      const use = this.form.stage(stage.design(), this.names);
      return { ...use, name: stage.name, folder: "stage", description, place, rebuiltAs };
    });
  }

  #stage(source: Source, use: Use | undefined, need: Need): string {
    const stage = this.#stagesOf(source).meet(need);
    if (stage !== undefined) return stage;
    const message = `The stage of ${source.name} would replace a key column of ${use?.connection.target} with a new column of the same name.`;
    const hint = `Choose another target_attribute, or rename the key column in a model upstream of ${source.name}.`;
    this.diagnostics.push(diagnostic("column-clash", message, use?.connection.place.locate(), hint));
    return "";
  }
}

function keyHash(name: string, columns: string[]): Need["hashes"][number] {
  return { name, columns, isHashdiff: false };
}

/** A relation's key is hashed in the order of its entities, whatever the order of the source's columns. */
function ownKey({ target, keys }: CompleteFeed): Need["hashes"][number] {
  return keyHash(
    `${target.name}_hk`,
    keys.flatMap(({ columns }) => columns),
  );
}

function roleKeys({ target, keys }: CompleteFeed): Need["hashes"] {
  const names = foreignKeys(target);
  return keys.map((role, i) => keyHash(names[i] ?? "", role.columns));
}
