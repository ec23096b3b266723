import { cached } from "../../base/collections.ts";
import { type Volatile, volatileIn } from "../../syntax/sql/clock.ts";
import { namesIn } from "../../syntax/sql/tokens.ts";
import type { Formula, Operand } from "../table.ts";
import type { Vault } from "../vault.ts";
import { type Computed, isComputed, type Origin, originWithin } from "./walk.ts";

/** All that a value is made of, through any formulas and stages. It is flat and cheap, where a `Recipe` is exact. */
export interface Makeup {
  /** Every column on the way, the value's own name first. */
  names: string[];
  /** Those of them that are followed no further: raw, joined and ranked columns, and those behind custom code. */
  columns: string[];
  /** The SQL and Jinja on the way. */
  sql: string[];
  constants: string[];
  volatile?: Volatile;
}

/** Keywords of date arithmetic and of date types, which look like column names. */
const DATE_WORD =
  /^(at|time|zone|without|local|interval|end|year|month|week|day|hour|minute|second|date|datetime2?|timestamp|sysdate|systimestamp|localtimestamp|current_(datetime|time))$/i;

export function makeupOf(vault: Vault, origin: Origin, name: string): Makeup {
  if (!isFollowed(origin)) return { names: [name], columns: [name], sql: [], constants: [] };
  const known = knownIn(vault);
  const makeup = known.get(origin.formula) ?? collect(vault, origin, origin.formula.operands, [name]);
  known.set(origin.formula, makeup);
  return makeup;
}

export function makeupOfOperand(vault: Vault, computed: Computed, operand: Operand): Makeup {
  if (operand.kind !== "column") return collect(vault, computed, [operand], []);
  return makeupOf(vault, originWithin(vault, computed, operand.text), operand.text);
}

/** The text of a value that is one `!constant`. */
export function constantOf({ columns, sql, constants }: Makeup): string | undefined {
  return columns.length + sql.length === 0 && constants.length === 1 ? constants[0] : undefined;
}

const knownIn = cached((_: Vault) => new Map<Formula, Makeup>());

function isFollowed(origin: Origin): origin is Computed {
  if (!isComputed(origin)) return false;
  const { method, hash } = origin.formula;
  return method !== "joined" && method !== "ranked" && !hash?.excludes;
}

function collect(vault: Vault, start: Computed, operands: readonly Operand[], names: string[]): Makeup {
  const makeup: Makeup = { names, columns: [], sql: [], constants: [] };
  const seen = new Set([start.formula]);
  const queue = operands.map((operand) => ({ within: start, operand }));
  for (const { within, operand } of queue) {
    if (operand.kind === "constant") makeup.constants.push(operand.text);
    else if (operand.kind !== "column") makeup.sql.push(operand.text);
    for (const name of columnsUsedBy(operand)) {
      const origin = originWithin(vault, within, name);
      names.push(name);
      if (!isFollowed(origin)) makeup.columns.push(name);
      else if (!seen.has(origin.formula)) {
        seen.add(origin.formula);
        for (const next of origin.formula.operands) queue.push({ within: origin, operand: next });
      }
    }
  }
  makeup.volatile = makeup.sql.map(volatileIn).find(Boolean);
  return makeup;
}

function columnsUsedBy({ kind, text }: Operand): string[] {
  if (kind === "column") return [text];
  return kind === "constant" || text.startsWith("!") ? [] : namesIn(text).filter((name) => !DATE_WORD.test(name));
}
