import type { Vocabulary } from "../config/options.ts";
import { keysOf } from "../config/schema.ts";
import type { Project } from "../dbt/project.ts";
import { automateDv, dbtvault } from "./automate-dv/index.ts";
import { datavault4dbt } from "./datavault4dbt/index.ts";
import { MARTS } from "./marts/model-types.ts";
import type { MacroPackage } from "./package.ts";
import { plainSql } from "./plain-sql/index.ts";

/** In the order in which one is chosen for a project that has several. */
export const PACKAGES: readonly MacroPackage[] = [automateDv, dbtvault, datavault4dbt, plainSql];

const BY_NAME = new Map(
  PACKAGES.flatMap((found) =>
    [found.name, found.install?.package.toLowerCase() ?? found.name].map((name) => [name, found]),
  ),
);

/** Also takes a package's name on dbt's hub, such as `Datavault-UK/automate_dv`, in any letter case. */
export function packageNamed(typed: string): MacroPackage | undefined {
  return BY_NAME.get(typed) ?? BY_NAME.get(typed.toLowerCase());
}

/** What defines a model's type and writes its SQL: its package, or `MARTS` for a dimension or fact. */
export function writerOf(model: { package: string }): typeof MARTS | undefined {
  return model.package === MARTS.name ? MARTS : packageNamed(model.package);
}

/** The package that the project has installed, else the one that it lists, else AutomateDV. */
export function defaultPackage(project: Project): MacroPackage {
  const has = (installed: boolean) =>
    PACKAGES.find(({ name }) =>
      project.packages.some((found) => found.name === name && (found.folder !== undefined) === installed),
    );
  return has(true) ?? has(false) ?? automateDv;
}

const types = [...PACKAGES, MARTS].flatMap(({ modelTypes }) => Object.entries(modelTypes));

export const VOCABULARY: Vocabulary = {
  modelTypes: [...new Set(types.map(([name]) => name))],
  arguments: [...new Set(types.flatMap(([, { schema }]) => keysOf(schema)))],
};
