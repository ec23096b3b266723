import { project } from "./cli.ts";

/** A config with a stage of each name, all reading `raw`. */
export function stages(...names) {
  const entries = names.map(
    (name) => `    - { name: ${name}, model_type: stage, dbtvault_arguments: { source_model: raw } }\n`,
  );
  return `dbtvault:\n  models:\n${entries.join("")}`;
}

/** A project with the hand-written model `raw`, and these files. */
export function projectWithRaw(files) {
  return project({ "models/raw.sql": "select 1", ...files });
}
