import { equal } from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const modelFiles = (project) =>
  readdirSync(join(project, "models"), { recursive: true }).filter((path) => path.endsWith(".sql"));

/** A `verify` for `Bench.compare`. */
export const hasModels = (models) => (project) => equal(modelFiles(project).length, models);

/** When a model was last written, in milliseconds. */
export const lastWrite = (project) =>
  modelFiles(project).reduce((last, path) => Math.max(last, statSync(join(project, "models", path)).mtimeMs), 0);
