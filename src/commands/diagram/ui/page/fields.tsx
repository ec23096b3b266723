// The controls of a form. The server decides which there are, and what they offer.

import { useState } from "preact/hooks";
import type { Field, FieldValue, Option } from "../protocol.ts";

interface Props<Type = Field["type"]> {
  field: Extract<Field, { type: Type }>;
  onChange(value: FieldValue): void;
}

/** `aria-describedby` would take a space for the end of the id. */
const idOf = ({ name }: Field) => `field-${name.replaceAll(" ", "-")}`;

/** Ties a control to its help and its problem. */
function described(field: Field) {
  return { id: idOf(field), "aria-describedby": `${idOf(field)}-notes`, "aria-invalid": field.problem !== undefined };
}

function Notes({ field }: { field: Field }) {
  return (
    <div id={`${idOf(field)}-notes`}>
      {field.problem && (
        <p class="problem" role="alert">
          {field.problem}
        </p>
      )}
      {field.help && <p class="help">{field.help}</p>}
    </div>
  );
}

export function FieldView({ field, onChange }: Props) {
  if (field.type === "list") return <List field={field} onChange={onChange} />;
  if (field.type === "flag") return <Flag field={field} onChange={onChange} />;
  return (
    <div class={field.type === "text" && field.isLong ? "field" : "field row"}>
      <label for={idOf(field)}>{field.label}</label>
      {field.type === "choice" ? (
        <Choice field={field} onChange={onChange} />
      ) : (
        <Text field={field} onChange={onChange} />
      )}
      <Notes field={field} />
    </div>
  );
}

function Choice({ field, onChange }: Props<"choice">) {
  return (
    <select {...described(field)} value={field.value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {field.options.map(({ value, label = value }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

function Text({ field, onChange }: Props<"text">) {
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value);
  if (field.isLong) return <textarea {...described(field)} rows={5} value={field.value} onInput={onInput} />;
  return (
    <div class="prefixed">
      {field.prefix && <span title="The project's prefix">{field.prefix}</span>}
      <input
        {...described(field)}
        type="text"
        autocomplete="off"
        spellcheck={false}
        value={field.value}
        onInput={onInput}
      />
    </div>
  );
}

function Flag({ field, onChange }: Props<"flag">) {
  return (
    <div class="field">
      <label class="tick">
        <input {...described(field)} type="checkbox" checked={field.value} onChange={() => onChange(!field.value)} />
        {field.label}
      </label>
      <Notes field={field} />
    </div>
  );
}

function List({ field, onChange }: Props<"list">) {
  const { label, value: chosen, takesOthers } = field;
  const offered = new Set(field.options.map(({ value }) => value));
  const options: Option[] = [...field.options, ...chosen.flatMap((value) => (offered.has(value) ? [] : { value }))];
  const toggle = (value: string) =>
    onChange(chosen.includes(value) ? chosen.filter((other) => other !== value) : [...chosen, value]);
  const isFull = chosen.length === options.length;
  return (
    <fieldset class="field" id={idOf(field)} aria-describedby={`${idOf(field)}-notes`}>
      <legend>{label}</legend>
      {options.length > 1 && (
        <button
          type="button"
          class="link corner"
          onClick={() => onChange(isFull ? [] : options.map(({ value }) => value))}
        >
          {isFull ? "Select none" : "Select all"}
        </button>
      )}
      {options.length > 0 && (
        <div class="ticks">
          {options.map(({ value, note }) => (
            <div key={value}>
              <label class="tick">
                <input type="checkbox" checked={chosen.includes(value)} onChange={() => toggle(value)} />
                <code>{value}</code>
              </label>
              <span class="muted">{note}</span>
            </div>
          ))}
        </div>
      )}
      {takesOthers && (
        <Other isOpen={field.options.length === 0} onAdd={(name) => chosen.includes(name) || toggle(name)} />
      )}
      <Notes field={field} />
    </fieldset>
  );
}

/** For a column that the catalog does not have yet. */
function Other({ isOpen, onAdd }: { isOpen: boolean; onAdd(name: string): void }) {
  const [typed, setTyped] = useState<string>();
  if (typed === undefined && !isOpen) {
    return (
      <button type="button" class="link help" onClick={() => setTyped("")}>
        A column is missing from the list
      </button>
    );
  }
  const add = () => {
    if (typed?.trim()) onAdd(typed.trim());
    setTyped("");
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    add();
  };
  return (
    <div class="other">
      <input
        type="text"
        aria-label="Another column"
        placeholder="Another column"
        ref={(input) => void (typed === "" && !isOpen && document.activeElement === document.body && input?.focus())}
        value={typed ?? ""}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <button type="button" onClick={add}>
        Add to the list
      </button>
    </div>
  );
}
