import { posix } from "node:path";
import { groupBy } from "../../base/collections.ts";
import type { DecodedText } from "../../base/encoding.ts";
import { isMapping } from "../../base/value.ts";
import { ConfigFiles } from "../../config/files.ts";
import { type OptionLayers, withLayer } from "../../config/options.ts";
import { readConfigs } from "../../config/read-configs.ts";
import { readText } from "../../dbt/read-text.ts";
import type { Workspace } from "../../load/workspace.ts";
import { VOCABULARY } from "../../packages/index.ts";

/** The config of a folder, which its imported models go into. */
export interface Target {
  path: string;
  present: DecodedText | undefined;
  /** The defaults that an entry gets there. */
  defaults: OptionLayers["merged"];
}

/** Gives the target for a model's file: the same object for the same folder. */
export function targetsIn({ project, configs }: Workspace): (file: string) => Target {
  const files = new ConfigFiles(project.root);
  const byFolder = groupBy(configs, posix.dirname);
  const { options: atRoot } = readConfigs(byFolder.get(".") ?? [], files, VOCABULARY);
  const targets = new Map<string, Target>();
  const open = (folder: string): Target => {
    const [path] = byFolder.get(folder) ?? [];
    if (path === undefined)
      return { path: posix.join(folder, "dbtvault.yml"), present: undefined, defaults: atRoot.merged };
    const { data, place } = files.parse(path).value ?? {};
    const given = isMapping(data) && isMapping(data.dbtvault) ? data.dbtvault.defaults : undefined;
    const options = given && place ? withLayer(atRoot, given, place, VOCABULARY).options : atRoot;
    return { path, present: readText(project.root, path).value, defaults: options.merged };
  };
  return (file) => {
    const folder = posix.dirname(file);
    const target = targets.get(folder) ?? open(folder);
    targets.set(folder, target);
    return target;
  };
}
