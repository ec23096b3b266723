/** Data as YAML and Jinja both hold it. */
export type Value = string | number | boolean | null | Value[] | Mapping;
export interface Mapping {
  [key: string]: Value;
}

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A mapping, or an empty one in place of anything else. */
export function mappingAt(value: Value | undefined): Mapping {
  return isMapping(value) ? value : {};
}

/** The value under a key that a user chose, which may be `constructor` or the like. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** One item or a list of them, as a list. */
export function asList<T>(value: T | readonly T[] | null | undefined): readonly T[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value as T];
}

/** Like `Object.fromEntries`, but keys such as `10` and `2` keep their order, which is the order of columns. */
export function mappingOf(entries: ReadonlyMap<string, Value>): Mapping {
  const mapping: Mapping = {};
  for (const [key, value] of entries) {
    if (key.charCodeAt(0) <= 57 || key === "__proto__") return withUnusualKeys(entries);
    mapping[key] = value;
  }
  return mapping;
}

function withUnusualKeys(entries: ReadonlyMap<string, Value>): Mapping {
  const keys = [...entries.keys()];
  return new Proxy(Object.fromEntries(entries), { ownKeys: () => keys });
}

/** `over` on top of `base`. Mappings merge at every depth; anything else, null too, replaces. */
export function mergeDeep(base: Mapping, over: Mapping): Mapping {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(over)) {
    const below = merged.get(key);
    merged.set(key, isMapping(below) && isMapping(value) ? mergeDeep(below, value) : value);
  }
  return mappingOf(merged);
}

/** Undefined for a text that is not JSON. */
export function jsonOrNothing(text: string): Value | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
