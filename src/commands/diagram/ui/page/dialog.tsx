// An edit, from its form through its review to its save.

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ActionLink, Field, FieldValue, Outcome, Preview, Values } from "../protocol.ts";
import { type CheckedForm, shownField, withAnswer } from "./answers.ts";
import { messageOf, send } from "./api.ts";
import { FieldView } from "./fields.tsx";
import { FindingList } from "./parts.tsx";
import { Review } from "./review.tsx";
import { finish, update } from "./store.ts";

const close = () => update({ edit: undefined });

export function EditDialog({ edit }: { edit: ActionLink }) {
  const { action } = edit;
  const dialog = useModal();
  const [values, setValues] = useState<Values>(edit.values ?? {});
  const [checked, setChecked] = useState<CheckedForm>();
  const form = checked?.form;
  const [preview, setPreview] = useState<Preview>();
  const [failure, setFailure] = useState<Outcome>();
  const [attempts, setAttempts] = useState(0);
  const [isBusy, setBusy] = useState(false);
  const fail = (error: unknown) => setFailure({ isDone: false, message: messageOf(error), findings: [] });

  useEffect(() => {
    let isLatest = true;
    send("form", { action, values }).then((answer) => isLatest && setChecked({ form: answer, values }), fail);
    return () => {
      isLatest = false;
    };
  }, [action, values]);

  useLayoutEffect(() => {
    const invalid = attempts > 0 ? "[aria-invalid=true], fieldset:has(.problem) input" : undefined;
    const wanted = [preview && "h2", invalid, ".body :is(input, select, textarea)", "h2"];
    for (const selector of wanted) {
      const control = selector && dialog.current?.querySelector<HTMLElement>(selector);
      if (control) return control.focus();
    }
  }, [form === undefined, preview, attempts]);

  const busy = (work: () => Promise<void>) => async () => {
    if (isBusy) return;
    setBusy(true);
    setFailure(undefined);
    await work().catch(fail);
    setBusy(false);
  };
  const review = busy(async () => {
    const answer = await send("preview", { action, values });
    setPreview(answer.form ? undefined : answer);
    if (!answer.form) return;
    setChecked({ form: answer.form, values });
    setAttempts(attempts + 1);
  });
  const save = (migrate: boolean) =>
    busy(async () => {
      const outcome = await send("save", { id: preview?.id ?? "", migrate });
      if (outcome.isDone) await finish(outcome, preview?.model);
      else setFailure(outcome);
    })();
  const back = () => {
    setPreview(undefined);
    setFailure(undefined);
  };

  return (
    <dialog
      ref={dialog}
      aria-labelledby="dialog-title"
      aria-busy={isBusy}
      class={preview?.files.length ? "wide" : undefined}
      onClose={close}
    >
      <h2 id="dialog-title" tabIndex={-1}>
        {preview ? `Review: ${preview.summary}` : (form?.title ?? edit.label)}
      </h2>
      {failure && (
        <div class="banner" role="alert">
          <p>{failure.message}</p>
          <FindingList findings={failure.findings} />
        </div>
      )}
      {preview ? (
        <ReviewStep
          preview={preview}
          isBusy={isBusy}
          onBack={back}
          onSave={save}
          onAgain={failure?.isConflict ? review : undefined}
        />
      ) : (
        <FormStep
          checked={checked}
          values={values}
          showsProblems={attempts > 0}
          isBusy={isBusy}
          onChange={setValues}
          onSubmit={review}
        />
      )}
    </dialog>
  );
}

/** The focus returns to where it was. */
function useModal() {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return dialog;
}

interface FormProps {
  checked: CheckedForm | undefined;
  values: Values;
  showsProblems: boolean;
  isBusy: boolean;
  onChange(values: Values): void;
  onSubmit(): void;
}

function FormStep({ checked, values, showsProblems, isBusy, onChange, onSubmit }: FormProps) {
  const form = checked?.form;
  const fields = form?.fields ?? [];
  const change = (field: Field, value: FieldValue) => onChange(withAnswer(values, fields, field, value));
  const submit = (event: Event) => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <form onSubmit={submit}>
      <div class="body">
        {form?.note && <p>{form.note}</p>}
        {checked?.form.fields.map((field) => (
          <FieldView
            key={field.name}
            field={shownField(field, values, checked, showsProblems)}
            onChange={(value) => change(field, value)}
          />
        ))}
        {form?.obstacle && <p class="obstacle">{form.obstacle}</p>}
        {!form && <p class="muted">Loading…</p>}
      </div>
      <div class="buttons">
        <span class="help">Nothing is written before you have reviewed it.</span>
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button type="submit" class="primary" disabled={!form || form.obstacle !== undefined}>
          {isBusy ? "Checking…" : "Review"}
        </button>
      </div>
    </form>
  );
}

interface ReviewProps {
  preview: Preview;
  isBusy: boolean;
  onBack(): void;
  onSave(migrate: boolean): void;
  /** Given once a file has changed on disk. */
  onAgain?(): void;
}

function ReviewStep({ preview, isBusy, onBack, onSave, onAgain }: ReviewProps) {
  const [wantsMigration, setWantsMigration] = useState(true);
  const canMigrate = preview.migration?.isPossible === true;
  const migrates = canMigrate && wantsMigration;
  return (
    <>
      <Review preview={preview} migrates={migrates} />
      <div class="buttons">
        <button type="button" class="first" onClick={onBack}>
          Back
        </button>
        {canMigrate && (
          <label class="tick">
            <input type="checkbox" checked={migrates} onChange={() => setWantsMigration(!migrates)} />
            Write the migration too
          </label>
        )}
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button type="button" class="primary" disabled={!preview.id} onClick={onAgain ?? (() => onSave(migrates))}>
          {onAgain ? "Review again" : isBusy ? "Saving…" : "Save"}
        </button>
      </div>
    </>
  );
}
