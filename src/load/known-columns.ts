import { readCatalog } from "../dbt/catalog.ts";
import { ColumnFinder } from "../vault/columns.ts";
import type { Relation } from "../vault/table.ts";
import type { Workspace } from "./workspace.ts";

/** The columns of the vault's models, and through the catalog, if there is one, those of what they read. */
export function knownColumns({ project, vault, unread }: Workspace): ColumnFinder {
  // The catalog shows a model with an error as it was last built, which may be out of date.
  const isUnread = ({ name, source }: Relation) => source === undefined && unread?.mayBeNamed(name);
  const built = (relation: Relation) =>
    isUnread(relation) ? undefined : readCatalog(project).value?.find(relation)?.columns();
  return new ColumnFinder(vault, (relation) => built(relation)?.map(({ name }) => name));
}
