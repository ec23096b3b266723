// What a column's name says of its part in a key that does not store it.
import { wordsOf } from "../base/names.ts";
import { columnId } from "../syntax/sql/names.ts";

const SCOPE =
  /^(tenant\w*|bkcc|collision|source|src|system|sys|client|mandt|mandant|company|org\w*|instance|namespace)$/;
const IDENTIFIER = /(id|no|nr|num|number|key|code|line|pos|position|seq|sequence|type|role|date|from|year|period)$/;

/** A code that keeps the keys of two systems apart is hashed, and often not stored as part of the business key. */
export function namesCollisionCode(name: string): boolean {
  return wordsOf(name).some((word) => SCOPE.test(word));
}

/** A link's key may also hold a dependent key, such as a line number. */
export function namesDependentKey(name: string): boolean {
  return IDENTIFIER.test(columnId(name));
}
