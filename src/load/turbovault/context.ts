import type { UniqueNames } from "../../base/names.ts";
import type { Entity, Index } from "./entity.ts";
import type { Findings, Given } from "./findings.ts";
import type { WorkbookModel } from "./model.ts";
import { asColumn, type Row } from "./row.ts";
import type { Source } from "./sources.ts";
import type { Input } from "./stage-needs.ts";
import type { Stages } from "./stages.ts";

/** What the readers of all sheets share. Each adds its models to `models`. */
export interface Context {
  sources: Index<Source>;
  stages: Stages;
  /** For the models that the workbook does not name. */
  names: UniqueNames;
  models: WorkbookModel[];
  findings: Findings;
  adapters: readonly string[];
}

/** A hub or link, as the models that refer to it need it. */
export interface Parent {
  name: string;
  hashKey: Given;
  feeds: Feed[];
  /** How links compute a hub's key in their sources. */
  linkFeeds: Feed[];
}

/** How one source gives a hash key. */
export interface Feed {
  source: Source;
  inputs: Input[];
  /** The key's name in that source, where it has one of its own. */
  role?: Given;
  rows: Row[];
}

/** An entity's rows by their source. A row that names none has that of the row above. */
export function rowsBySource(entity: Entity, { sources }: Context): Map<Source, Row[]> {
  const groups = new Map<Source, Row[]>();
  let above: Source | undefined;
  for (const row of entity.rows) {
    const given = row.text("source");
    const source: Source = given ? sources.find(given) : (above ?? row.refuseEmpty("source"));
    const rows = groups.get(source) ?? [];
    rows.push(row);
    groups.set(source, rows);
    above = source;
  }
  return groups;
}

export function hashKeyOf(entity: Entity, comments: string[], { findings }: Context): Given {
  const given = entity.one("hashKey");
  if (given) return asColumn(given);
  const text = `hk_${entity.name}`;
  comments.push(findings.guess(`the hash key of ${entity.name} is called ${text}.`, entity.at));
  return { text, at: entity.at };
}
