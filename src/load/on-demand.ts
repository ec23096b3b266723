// All that only a project with a metadv.yml, marts, hand-written models, own templates or own rules needs, or only a
// run with --select. It is loaded through this one module: each further `import()` target would cut the code that every
// run needs into more chunks, and slow its start.
export { loadRules } from "./extensions/rules.ts";
export { OwnTemplates } from "./extensions/templates.ts";
export { withImportedAsOne } from "./hand-written/imported.ts";
export { withHandWritten } from "./hand-written/vault.ts";
export { withMarts } from "./marts.ts";
export { loadMetadv } from "./metadv/load.ts";
export { select } from "./select.ts";
