// Guesses from its name why a column is hashed into a key although the table does not store it.
import { wordsOf } from "../base/names.ts";
import { columnId } from "../syntax/sql/names.ts";

const COLLISION_CODE =
  /^(tenant\w*|bkcc|collision|source|src|system|sys|client|mandt|mandant|company|org\w*|instance|namespace)$/;
const DEPENDENT_KEY = /(id|no|nr|num|number|key|code|line|pos|position|seq|sequence|type|role|date|from|year|period)$/;

/** A code that keeps the keys of two systems apart is hashed, and often not stored as part of the business key. */
export function namesCollisionCode(name: string): boolean {
  return wordsOf(name).some((word) => COLLISION_CODE.test(word));
}

/** A link's key may also hold a dependent key, such as a line number. */
export function namesDependentKey(name: string): boolean {
  return DEPENDENT_KEY.test(columnId(name));
}
