import { columnId } from "../../text/sql.ts";
import type { EntityModel, Source } from "../../vault/entities.ts";
import type { Finding } from "../../vault/rule.ts";
import { type CompleteFeed, feedsOf } from "../feeds.ts";
import { foreignKeys, isSelfLink } from "../names.ts";

/** One hash, by the source columns that go into it here and under metadv. */
interface Pair {
  name: string;
  ours: readonly string[];
  theirs: readonly string[];
}

/**
 * The hashes that differ from those that metadv 0.3.0 loads from the same file. `groupsRows` is whether a multi-active
 * hashdiff covers all rows of its key, which under metadv it never does.
 */
export function* changedHashes(model: EntityModel, groupsRows: boolean): Iterable<Finding> {
  for (const source of model.sources) {
    const feeds = feedsOf(model).from(source);
    const read = readUnderMetadv(feeds);
    for (const feed of feeds.filter(metadvLoads)) {
      for (const { name, ours, theirs: listed } of pairsOf(feed)) {
        const theirs = listed.map(read);
        if (theirs.length === 0 || ours.map(columnId).join() === theirs.map(columnId).join()) continue;
        yield finding(feed, source, `${name} from [${ours.join(", ")}], where metadv hashed [${theirs.join(", ")}]`);
      }
      if (groupsRows && feed.attributes.some(({ connection }) => connection.multiActive))
        yield finding(
          feed,
          source,
          `${feed.target.name}_hashdiff from all rows of a key, where metadv hashed each row`,
        );
    }
  }
}

function finding({ uses }: CompleteFeed, source: Source, difference: string): Finding {
  return {
    message: `The stage of ${source.name} hashes ${difference}. New rows will not match those that metadv's models loaded.`,
    hint: "Rebuild what metadv's models loaded with dbt run --full-refresh. After that, or if they never ran, add this under metadv:\nrules: { hash-differs-from-metadv: off }",
    location: uses[0]?.connection.place.locate(),
  };
}

/** metadv's stage puts an entity's last key column into `E_id` before it hashes, over a source column of that name. */
function readUnderMetadv(feeds: readonly CompleteFeed[]): (column: string) => string {
  const entities = feeds.filter(({ target }) => target.type === "entity");
  const replaced = new Map(entities.map((feed) => [columnId(`${feed.target.name}_id`), keyColumns(feed).at(-1)]));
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

function pairsOf(feed: CompleteFeed): Pair[] {
  const { target, keys, attributes } = feed;
  const payload = attributes.map(({ column }) => column.name);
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
    { name: `${target.name}_hashdiff`, ours: payload, theirs: payload },
  ];
}

function keyColumns({ uses }: CompleteFeed, entity?: string): string[] {
  return uses
    .filter(({ connection }) => connection.kind === "key" && (entity === undefined || connection.entity === entity))
    .map(({ column }) => column.name);
}
