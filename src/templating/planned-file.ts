import { posix } from "node:path";
import type { PlannedFile } from "../output/plan.ts";
import type { CommentStyle } from "../syntax/header.ts";
import type { RenderedFile } from "./render.ts";

const COMMENTS: readonly [RegExp, CommentStyle][] = [
  [/\.([cm]?[jt]sx?|java|kt|scala|cs|go|rs|swift|dart|c|h|cpp|proto|dbml|jsonc|prisma)$/i, "slashes"],
  [/\.(ya?ml|py|sh|rb|r|toml|tf|ps1|graphql|properties|ini|txt)$/i, "hash"],
  [/\.(md|html?|vue|svelte|xml|svg)$/i, "html"],
  [/\.mmd$/i, "mermaid"],
];

export interface Destination {
  /** From the plan's root. */
  folder: string;
  command: string;
  /** How a `.sql` file is commented: `jinja` where dbt reads it. */
  sqlComment: "jinja" | "sql";
}

/**
 * A rendered file for the writer. A format without comments gets no header, so dbtv-gen cannot tell that it wrote the
 * file. Such a file is replaced only with `--overwrite`, and never removed.
 */
export function plannedFile(file: RenderedFile, { folder, command, sqlComment }: Destination): PlannedFile {
  const { text, item } = file;
  const path = posix.join(folder, file.path);
  const comment = /\.(sql|ddl)$/i.test(path) ? sqlComment : COMMENTS.find(([names]) => names.test(path))?.[1];
  if (!comment || /^(#!|<\?xml)/.test(text)) return { kind: "draft", path, text };
  return { kind: "generated", path, text, source: item.source, command, comment };
}
