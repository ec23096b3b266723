// What the HTML page is given. Both the command and the page's script read this file, so it imports only types.

import type { TableKind } from "../../vault/table.ts";

/** `external` is a parent that dbtv-gen does not generate. */
export type DiagramKind = TableKind | "external";

export interface PageData {
  /** Models, areas and steps refer to each other by their position in these lists. */
  models: PageModel[];
  edges: PageEdge[];
  areas: Area[];
  steps: Step[];
  kinds: { name: string; fill: string; strong: string }[];
}

export interface PageModel {
  name: string;
  kind: string;
  type: string;
  folder: string;
  /** The model that it is drawn beside, as a satellite is beside its hub. */
  beside?: number;
  description?: string;
  grain: string[];
  columns: PageColumn[];
  /** `file:line` of its entry. */
  config?: string;
  sql?: string;
  warnings: PageNotice[];
  /** The audits that failed in dbt's last run. */
  failures?: PageNotice[];
  /** Whether it has only a panel, as a stage in the editor. */
  isUndrawn?: boolean;
}

export interface PageNotice {
  code: string;
  message: string;
  hint?: string;
}

export interface PageColumn {
  name: string;
  role: string;
  type?: string;
  description?: string;
  step?: number;
}

export interface PageEdge {
  child: number;
  column: string;
  parent: number;
  parentColumn: string;
}

/** A part of a large vault that is small enough to draw. */
export interface Area {
  name: string;
  models: number[];
}

/** One column on the way back to the source. A constant has no relation. */
export interface Step {
  relation?: string;
  column: string;
  how?: string;
  from: number[];
}

/** Up to this many models are drawn at once. A larger vault opens on its areas. */
export const MOST_DRAWN = 120;
