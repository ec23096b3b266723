import { posix } from "node:path";
import { readAsset } from "../base/assets.ts";
import { modifiedAt } from "../dbt/file-facts.ts";
import type { Project } from "../dbt/project.ts";
import type { GeneratedFile } from "../output/plan.ts";

const ENTRY = "dbtvault.json";
const INSTALLED = `node_modules/dbtv-gen/schemas/${ENTRY}`;
const COPY = ".dbtv-gen/dbtvault.schema.json";

/**
 * Where an editor finds the schema, from the project root. Unless dbtv-gen is installed in the project, that is a
 * copy: a path to a global install would be wrong on every other machine.
 */
export function editorSchema(project: Project): { path: string; files: GeneratedFile[] } {
  if (editorSchemaPath(project) === INSTALLED) return { path: INSTALLED, files: [] };
  // The header is the JSON object's first line, and opens it.
  const text = `${JSON.stringify(bundled(), null, 1).slice("{\n".length)}\n`;
  return {
    path: COPY,
    files: [{ kind: "generated", path: COPY, text, source: "its schemas", command: "init", comment: "json" }],
  };
}

export function editorSchemaPath({ root }: Project): string {
  return modifiedAt(root, INSTALLED) === undefined ? COPY : INSTALLED;
}

/** The entry schema with every file that it refers to among its definitions. */
function bundled(): object {
  const files = new Set([ENTRY]);
  const definitions: Record<string, unknown> = {};
  const nameOf = (file: string) => file.replaceAll("/", ".");
  for (const file of files) {
    definitions[nameOf(file)] = JSON.parse(readAsset(`schemas/${file}`), (key, value) => {
      if (key !== "$ref") return key === "$schema" ? undefined : value;
      const [other, pointer = ""] = String(value).split("#");
      const target = other ? posix.join(posix.dirname(file), other) : file;
      files.add(target);
      return `#/definitions/${nameOf(target)}${pointer}`;
    });
  }
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    allOf: [{ $ref: `#/definitions/${ENTRY}` }],
    definitions,
  };
}
