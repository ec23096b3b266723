import type { DiagramKind } from "./page-data.ts";

/** Data Vault's usual colours, in the legend's order. `fill` takes dark text; `strong` takes white, and draws outlines. */
export const COLOURS: Record<DiagramKind, { fill: string; strong: string }> = {
  hub: { fill: "#b9d6fb", strong: "#1d5fb8" },
  link: { fill: "#bce8c4", strong: "#1f7a3a" },
  satellite: { fill: "#fdeea6", strong: "#9a7400" },
  reference: { fill: "#fbd3b0", strong: "#b0540f" },
  pit: { fill: "#ddcdf6", strong: "#6f42b5" },
  bridge: { fill: "#f8cbe0", strong: "#ab3470" },
  view: { fill: "#b9e9ea", strong: "#12737a" },
  calendar: { fill: "#e6d8c8", strong: "#7a5a38" },
  dimension: { fill: "#cdd3fa", strong: "#3f48b8" },
  fact: { fill: "#f9c9c4", strong: "#b3362b" },
  stage: { fill: "#dde1e6", strong: "#59636e" },
  external: { fill: "#f3f4f6", strong: "#6b7280" },
};
