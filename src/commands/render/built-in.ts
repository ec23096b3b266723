/** The folders of `templates/` that `render` knows by name. */
export const BUILT_IN_PACKS = ["ddl", "typescript", "pinia"];
