import type { TechnicalColumns, VaultForm } from "../../../packages/vault-form.ts";
import { columnId, isSameColumn, isSameColumnList } from "../../../syntax/sql/names.ts";
import type { EntityModel } from "../../../vault/entities.ts";
import type { Finding } from "../../../vault/rule.ts";
import { type Attribute, type CompleteFeed, feedsOf, keyColumns, multiActiveKeys } from "../feeds.ts";
import { foreignKeys, isSelfLink } from "../names.ts";

/** One hash, by the source columns that go into it here and under metadv. */
interface Pair {
  name: string;
  ours: readonly string[];
  theirs: readonly string[];
}

/** The hashes that differ from those that metadv 0.3.0 loads from the same file. */
export function* changedHashes(model: EntityModel, form: VaultForm, names: TechnicalColumns): Iterable<Finding> {
  for (const source of model.sources) {
    const feeds = feedsOf(model).from(source);
    const read = readUnderMetadv(feeds, names);
    for (const feed of feeds.filter(metadvLoads)) {
      for (const { name, ours, theirs: listed } of [...keysOf(feed), hashdiffOf(feed, form)]) {
        const theirs = listed.map(read);
        if (theirs.length === 0 || isSameColumnList(ours, theirs)) continue;
        yield finding(feed, `${name} from [${ours.join(", ")}], where metadv hashed [${theirs.join(", ")}]`);
      }
      if (form.groupsRows && multiActiveKeys(feed).length > 0)
        yield finding(feed, `${feed.target.name}_hashdiff from all rows of a key, where metadv hashed each row`);
    }
  }
}

function finding({ source, uses }: CompleteFeed, difference: string): Finding {
  return {
    message: `The stage of ${source.name} hashes ${difference}. New rows will not match those that metadv's models loaded.`,
    hint: "Keep the tables that metadv's models loaded, and load these models into new ones: give their folder another +schema in dbt_project.yml. After that, or if those never ran, add this under metadv:\nrules: { hash-differs-from-metadv: off }",
    location: uses[0]?.connection.place.locate(),
  };
}

/** Before it hashes, metadv's stage writes `E_id` and the technical columns over source columns of those names. */
function readUnderMetadv(feeds: readonly CompleteFeed[], names: TechnicalColumns): (column: string) => string {
  const entities = feeds.filter(({ target }) => target.type === "entity");
  const replaced = new Map(entities.map((feed) => [columnId(`${feed.target.name}_id`), keyColumns(feed).at(-1)]));
  for (const name of Object.values(names)) replaced.set(columnId(name), `its own ${name}`);
  return (column) => replaced.get(columnId(column)) ?? column;
}

/** metadv refuses a source that leaves a role to an entity's key, and cannot load attributes without a stated key. */
function metadvLoads(feed: CompleteFeed): boolean {
  const { target, uses } = feed;
  if (target.type === "entity") return keyColumns(feed).length > 0;
  const isStated = (entity: string, i: number) =>
    uses.some(({ connection }) => connection.entity === entity && (!isSelfLink(target) || connection.index === i));
  return target.entities.every(isStated);
}

function keysOf(feed: CompleteFeed): Pair[] {
  const { target, keys } = feed;
  const roles = foreignKeys(target).map((name, i) => {
    const entity = target.entities[i];
    const all = keyColumns(feed, entity);
    // In a self-link metadv gives each role the entity's next column, whatever entity_index says.
    const nth = target.entities.slice(0, i).filter((other) => other === entity).length;
    return { name, ours: keys[i]?.columns ?? [], theirs: isSelfLink(target) ? all.slice(nth, nth + 1) : all };
  });
  return [
    { name: `${target.name}_hk`, ours: keys.flatMap(({ columns }) => columns), theirs: keyColumns(feed) },
    ...roles,
  ];
}

/** The source columns in a hashdiff. Where a new name replaces one of them, the stage hashes that one's copy. */
function hashdiffOf({ target, attributes }: CompleteFeed, { sortsHashdiffs }: VaultForm): Pair {
  const renamed = attributes.filter(({ name, column }) => !isSameColumn(name, column.name));
  const replaced = new Set(renamed.map(({ name }) => columnId(name)));
  const inOrder = (nameOf: (attribute: Attribute) => string) => {
    const byName = (a: Attribute, b: Attribute) => (columnId(nameOf(a)) < columnId(nameOf(b)) ? -1 : 1);
    return (sortsHashdiffs ? attributes.toSorted(byName) : attributes).map(({ column }) => column.name);
  };
  return {
    name: `${target.name}_hashdiff`,
    ours: inOrder(({ name, column }) => (replaced.has(columnId(column.name)) ? name : column.name)),
    theirs: inOrder(({ column }) => column.name),
  };
}
