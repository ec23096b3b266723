import { own } from "../base/value.ts";
import { compareVersions } from "../base/version.ts";
import { readText } from "./read-text.ts";

/**
 * A range of releases that ends with `last`. It differs from earlier ranges by a `file` below `macros/`, or by a `text`
 * in that file.
 */
type Releases = [last: string, file?: string, text?: string];

/**
 * Some releases did not update the version in their `dbt_project.yml`. For each such version: the releases that state
 * it, the oldest first.
 */
const STALE_VERSIONS: Record<string, Record<string, Releases[]>> = {
  datavault4dbt: {
    "1.0.0": [
      ["1.0.17"],
      ["1.1.5", "supporting/hash_method.sql"],
      ["1.2.2", "staging/postgres/stage.sql"],
      ["1.3.3", "staging/synapse/stage.sql"],
      ["1.4.0", "supporting/string_default_dtype.sql"],
    ],
    "1.4.0": [["1.4.1"]],
    "1.4.1": [
      ["1.4.2"],
      ["1.7.2", "staging/fabric/stage.sql"],
      ["1.8.1", "tables/eff_sat_v0.sql"],
      ["1.12.5", "internal/metadata_processing/yaml_metadata_parser.sql"],
      ["1.13.0", "supporting/source_model_should_be_selected.sql"],
    ],
    "1.13.0": [
      ["1.14.0"],
      ["1.16.1", "supporting/performance_filter.sql"],
      ["1.17.0", "rehashing/multiple_entities/rehash_hubs.sql"],
      ["1.18.3", "staging/trino/stage.sql"],
    ],
  },
  dbtvault: { "0.9.2": [["0.9.4"]] },
  automate_dv: {
    "0.9.5": [["0.9.6"]],
    "0.11.0": [["0.11.0"], ["0.11.1", "tables/postgres/sat.sql", "is_something([src_eff])"]],
  },
};

/**
 * The release that is installed in a folder. If the version that it states is stale, the version that the project pins
 * decides, or else the package's macro files.
 */
export function releaseIn(root: string, folder: string, name: string, stated: string, pinned?: string): string {
  const candidates = own(own(STALE_VERSIONS, name), stated);
  if (!candidates) return stated;
  const newest = candidates.at(-1)?.[0] ?? stated;
  if (pinned !== undefined && compareVersions(stated, pinned) <= 0 && compareVersions(pinned, newest) <= 0)
    return pinned;
  const isThere = ([, file, text = ""]: Releases) =>
    file === undefined || readText(root, `${folder}/macros/${file}`).value?.text.includes(text);
  return candidates.findLast(isThere)?.[0] ?? stated;
}
