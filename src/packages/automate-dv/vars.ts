import { cached } from "../../base/collections.ts";
import { own } from "../../base/value.ts";
import type { Project } from "../../project/project.ts";

const DEFAULTS = {
  hash: "md5",
  concat_string: "||",
  null_placeholder_string: "^^",
  hash_content_casing: "upper",
  enable_native_hashes: "false",
  null_key_required: "-1",
  null_key_optional: "-2",
};

/** A var of the package, as text, with its default where the project sets none. */
export function varOf(project: Project, name: keyof typeof DEFAULTS): string {
  return String(own(project.vars, name) ?? DEFAULTS[name]);
}

export const hashSettings = cached((project: Project) => ({
  hash: varOf(project, "hash").toLowerCase(),
  concat_string: varOf(project, "concat_string"),
  null_placeholder_string: varOf(project, "null_placeholder_string"),
  hash_content_casing: varOf(project, "hash_content_casing").toLowerCase(),
  enable_native_hashes: varOf(project, "enable_native_hashes"),
}));
