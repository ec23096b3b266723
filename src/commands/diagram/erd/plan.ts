import { dirname, extname } from "node:path";
import { diagnostic, type Result } from "../../../base/diagnostics/diagnostic.ts";
import { leavesRoot, relativeTo } from "../../../base/paths.ts";
import type { Workspace } from "../../../load/workspace.ts";
import type { Plan } from "../../../output/plan.ts";
import type { CommentStyle } from "../../../syntax/header.ts";
import type { Diagram } from "../diagram.ts";
import { dbmlOf } from "./dbml.ts";
import { mermaidOf } from "./mermaid.ts";

export type Format = "dbml" | "mermaid" | "html";

const BY_EXTENSION: Record<string, Format> = {
  ".mmd": "mermaid",
  ".mermaid": "mermaid",
  ".md": "mermaid",
  ".html": "html",
  ".htm": "html",
};
const COMMENTS: Record<Format, CommentStyle> = { dbml: "slashes", mermaid: "mermaid", html: "html" };

export function formatFor(given: Format | undefined, output = ""): Result<Format> {
  const extension = extname(output).toLowerCase();
  if (given || !/^\.(svg|png|jpe?g|pdf)$/.test(extension))
    return { value: given ?? BY_EXTENSION[extension] ?? "dbml", diagnostics: [] };
  const hint = "Name a .dbml, .mmd, .md or .html file. The HTML page can save its view as SVG.";
  return { diagnostics: [diagnostic("bad-command-line", `erd cannot write a ${extension} file.`, undefined, hint)] };
}

export async function diagramText(diagram: Diagram, format: Format, workspace: Workspace): Promise<string> {
  if (format === "html") return (await import("./html.ts")).htmlOf(diagram, workspace);
  return format === "dbml" ? dbmlOf(diagram) : mermaidOf(diagram);
}

/** `output` is an absolute path, which may lie outside the project. */
export function planDiagram(text: string, format: Format, output: string, { project, configs }: Workspace): Plan {
  const path = relativeTo(project.root, output);
  const fenced = format === "mermaid" && /\.md$/i.test(path);
  const content = fenced
    ? { text: `\n\`\`\`mermaid\n${text}\`\`\`\n`, comment: "html" as const }
    : { text, comment: COMMENTS[format] };
  return {
    root: project.root,
    alsoIn: leavesRoot(path) ? dirname(output) : undefined,
    files: [
      { kind: "generated", path, source: configs[0] ?? "the .sql file of each model", command: "erd", ...content },
    ],
  };
}
