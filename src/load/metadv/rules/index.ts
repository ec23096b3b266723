import { columnNoConnection, entityNoDescription, entityNoSource, relationNoSources } from "./loose-ends.ts";
import { attributeWithoutKey, sourceMissingRelationEntities, unevenKey, unknownTarget } from "./missing-keys.ts";

/** What these find leaves models out or makes them wrong, so as errors they stop every command. */
export const KEY_RULES = [unknownTarget, sourceMissingRelationEntities, attributeWithoutKey, unevenKey];

export const ENTITY_RULES = [...KEY_RULES, entityNoSource, relationNoSources, entityNoDescription, columnNoConnection];
