// What the tests under real dbt import. They run the built dist/cli.js, so start them by `npm test -- FILE`.
export { EXAMPLE } from "../../../scripts/lib/example.mjs";
export type { Adapter } from "./database.ts";
export { describeWith } from "./needs.ts";
export { python, run, succeeded } from "./process.ts";
export { Project, scratchFolder } from "./project.ts";
export { RECORDING_PACKAGE, recordingMacro } from "./recording-package.ts";
export {
  addDefault,
  expectedEdges,
  expectedKeys,
  expectedRows,
  loadFromEnv,
  recorded,
  removeGeneratedFiles,
  turnAuditsOff,
} from "./shop.ts";
