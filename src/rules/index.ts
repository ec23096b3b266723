import type { Rule } from "../vault/rule.ts";
import { appendingSnapshot } from "./modelling/appending-snapshot.ts";
import { configNotIgnored } from "./project/config-not-ignored.ts";
import { noConfig } from "./project/no-config.ts";
import { outsideModelPaths } from "./project/outside-model-paths.ts";
import { packageNotInstalled } from "./project/package-not-installed.ts";

/** The rules that hold for every package. */
export const RULES: readonly Rule[] = [
  noConfig,
  packageNotInstalled,
  configNotIgnored,
  outsideModelPaths,
  appendingSnapshot,
];
