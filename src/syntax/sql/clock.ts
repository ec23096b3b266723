// What makes the same SQL give another value on the next run, in the spellings of every warehouse and of dbt.

import { hasJinja } from "../jinja/search.ts";
import { lexCode } from "./lexer.ts";
import { sqlTokens } from "./tokens.ts";

export interface Volatile {
  kind: "time" | "day" | "random";
  /** The function or variable. */
  name: string;
}

const oneOf = (words: string) => new RegExp(`^(${words.trim().split(/\s+/).join("|")})$`, "i");

const WITHOUT_BRACKETS: readonly [Volatile["kind"], RegExp][] = [
  ["time", oneOf("current_(timestamp|datetime|time) localtime(stamp)? sysdate systimestamp")],
  ["day", oneOf("current_date")],
];

const FUNCTIONS: readonly [Volatile["kind"], RegExp][] = [
  ...WITHOUT_BRACKETS,
  ["time", oneOf("now get(utc)?date sys(utc)?datetime(offset)? timeofday current_localtimestamp")],
  ["time", oneOf("(clock|statement|transaction|utc|get_current)_timestamp")],
  ["day", oneOf("curdate today utc_date")],
  ["random", oneOf("rand(om)? newid nextval (gen_random_|generate_)uuid uuid(v[47])? uuid_generate_v[14]")],
];

const IN_JINJA: readonly [Volatile["kind"], RegExp][] = [
  ["time", /\brun_started_at\b|\b(current_timestamp\w*|now|utcnow)(?=\s*\()/],
  ["day", /\b(today|yesterday)(?=\s*\()/],
  ["random", /\binvocation_id\b/],
];

/** The first thing in an SQL expression that changes by itself. */
export function volatileIn(sql: string): Volatile | undefined {
  const tokens = lexCode(sql);
  for (const [index, { kind, text }] of tokens.entries()) {
    const isCall = tokens[index + 1]?.text === "(";
    // With arguments, Snowflake's function gives a UUID of its input.
    if (isCall && /^uuid_string$/i.test(text) && tokens[index + 2]?.text === ")") return { kind: "random", name: text };
    const words = isCall ? FUNCTIONS : WITHOUT_BRACKETS;
    const patterns = hasJinja(text) ? IN_JINJA : kind === "word" ? words : [];
    for (const [found, pattern] of patterns) {
      const name = pattern.exec(text)?.[0];
      if (name) return { kind: found, name };
    }
  }
  return undefined;
}

const PERIOD = "'?(year|quarter|month|week|day|dd|hour)'?";
const TRUNCATIONS = [
  /(\bas|::) date\b/,
  /\b(date|to_date|try_to_date) \(/,
  /\bconvert \( date ,/,
  new RegExp(`\\b(date_?trunc \\( ${PERIOD} ,|\\w*trunc \\(.* , ${PERIOD} \\))`),
  /\btrunc \( \w+( \( \))? \)/,
  /\.\s*date\s*\(\s*\)/,
  // A format that has no hours.
  /\bstrftime\s*\((?!.*%-?[hitxcrs])/,
  /'yyyy-?mm-?dd'/,
];

/** Whether an SQL expression cuts a time down to its day, or to another period of an hour or more. */
export function dropsTimeOfDay(sql: string): boolean {
  const text = sqlTokens(sql).join(" ").toLowerCase();
  return TRUNCATIONS.some((pattern) => pattern.test(text));
}

const COARSE = oneOf(
  "< > <= >= between age extract date_?part year month (date|time|timestamp|datetime)_?diff months_between",
);

/** Whether an SQL expression compares dates or counts periods, as an age does. Such a value rarely changes. */
export function comparesDates(sql: string): boolean {
  return sqlTokens(sql).some((token) => COARSE.test(token));
}
