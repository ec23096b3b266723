import type { Field, FieldValue, FormView, Values } from "../protocol.ts";

/** A form as the server gave it for some answers. The person may have typed on since. */
export interface CheckedForm {
  form: FormView;
  values: Values;
}

/** A problem shows once the server has seen an answer, or it would flash up at the first key and move the buttons. */
export function shownField(field: Field, values: Values, checked: CheckedForm, showsAllProblems: boolean): Field {
  const problem = showsAllProblems || Object.hasOwn(checked.values, field.name) ? field.problem : undefined;
  const value = Object.hasOwn(values, field.name) ? values[field.name] : field.value;
  return { ...field, problem, value } as Field;
}

/** The answers after one has changed. Those that depended on it start again from their suggestions. */
export function withAnswer(values: Values, fields: readonly Field[], field: Field, value: FieldValue): Values {
  const later = fields.slice(fields.indexOf(field) + 1);
  const forgotten = new Set(later.filter((other) => dependsOn(other, field)).map(({ name }) => name));
  const kept = Object.entries(values).filter(([name]) => !forgotten.has(name));
  // A suggestion may change later, and the answer to one of its parts would then be about something else.
  const confirmed = fields.filter((whole) => isPartOf(field, whole)).map((whole) => [whole.name, whole.value]);
  return { ...Object.fromEntries([...confirmed, ...kept]), [field.name]: value };
}

function isPartOf(part: Field, whole: Field): boolean {
  return part.name.startsWith(`${whole.name} `);
}

/** A typed name stays. */
function dependsOn(later: Field, field: Field): boolean {
  if (field.type !== "choice") return false;
  if (isPartOf(later, field)) return true;
  return !field.keepsLaterAnswers && (later.type !== "text" || later.isLong === true);
}
