import type { Result } from "../../base/diagnostics/diagnostic.ts";
import { isConfigFile } from "../../config/read-configs.ts";
import { filesThatDbtReads, ignoreLinesFor } from "../../dbt/dbtignore.ts";
import type { Project } from "../../dbt/project.ts";
import { readText } from "../../dbt/read-text.ts";
import { editorSchema } from "../../load/editor-schema.ts";
import { configsOf, loadVault } from "../../load/load.ts";
import type { Workspace } from "../../load/workspace.ts";
import { withIgnoreLines } from "../../output/dbtignore.ts";
import type { Plan, PlannedFile } from "../../output/plan.ts";
import { renderTemplate } from "../../output/template.ts";
import { PACKAGES } from "../../packages/index.ts";

const PACKAGE_CALL = new RegExp(`\\b(${PACKAGES.map(({ name }) => name).join("|")})\\s*\\.\\s*\\w+\\s*\\(`);

export interface Preparation extends Plan {
  /** The root config that is there already, and stays. */
  keptRoot?: string;
  /** The comment that points an editor at the schema, where that config is without it. */
  missingHint?: string;
  /** Whether models that a person wrote call a vault macro. */
  hasHandWritten(): boolean;
}

/** Prepares a project. A root config that exists stays, since its defaults decide the names of loaded tables. */
export async function planInit(project: Project, packageName?: string): Promise<Result<Preparation>> {
  const configs = configsOf(project);
  const { value: workspace, inputs } = await loadVault(project);
  const lines = ignoreLinesFor(filesThatDbtReads(project, [...configs, ...inputs.included]));
  const { value: dbtignore, diagnostics } = withIgnoreLines(project, lines);
  if (!dbtignore) return { diagnostics };
  const schema = editorSchema(project);
  const hint = `# yaml-language-server: $schema=${schema.path}`;
  const files: PlannedFile[] = [dbtignore, ...schema.files];
  const keptRoot = configs.find((path) => isConfigFile(path) && !path.includes("/"));
  if (!keptRoot)
    files.push({
      kind: "draft",
      path: "dbtvault.yml",
      text: renderTemplate("init/dbtvault", { hint, package: packageName, isNew: hasNoVault(project, workspace) }),
    });
  const lacksHint = keptRoot && !readText(project.root, keptRoot).value?.text.includes(hint);
  const missingHint = lacksHint ? hint : undefined;
  const hasHandWritten = () => workspace?.handWrittenFiles().some(({ problem }) => !problem) ?? false;
  return { value: { root: project.root, files, keptRoot, missingHint, hasHandWritten }, diagnostics };
}

/** Only then are audits turned on, since they could stop the loads of a vault that exists. */
function hasNoVault(project: Project, workspace: Workspace | undefined): boolean {
  const callsPackage = (file: string) =>
    file.endsWith(".sql") && PACKAGE_CALL.test(readText(project.root, file).value?.text ?? "");
  return workspace?.configs.length === 0 && !project.files.some(callsPackage);
}
