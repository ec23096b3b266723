import { render } from "preact";
import { COLOURS } from "../../colours.ts";
import { currentChoice } from "../../page/choice.ts";
import { startDiagram } from "../../page/diagram.ts";
import { byId } from "../../page/dom.ts";
import type { ActionLink, Outcome, State } from "../protocol.ts";
import { EditDialog } from "./dialog.tsx";
import { FindingList, Steps } from "./parts.tsx";
import { SidePanel } from "./side.tsx";
import { openEdit, type Side, start, store, toggleSide, undo, update } from "./store.ts";

function SideButton({ side, label, amount }: { side: Side; label: string; amount?: number }) {
  return (
    <button type="button" aria-expanded={store.side === side} aria-controls="side" onClick={() => toggleSide(side)}>
      {label} {amount ? <span class="count">{amount}</span> : undefined}
    </button>
  );
}

/** The chosen model is the likeliest parent of a new one. */
function openNear(link: ActionLink): void {
  openEdit({ ...link, values: { near: currentChoice().model ?? "" } });
}

/** A button that adds a table has the colours of its kind. */
function coloursFor({ action }: ActionLink): string | undefined {
  const [, colours] = Object.entries(COLOURS).find(([kind]) => action === `add-${kind}`) ?? [];
  return colours && `--fill:${colours.fill};--strong:${colours.strong}`;
}

function Tools() {
  const { state, findings, isLost } = store;
  const amount = findings && findings.findings.length + findings.failures.length;
  return (
    <>
      <SideButton side="sources" label="Sources" />
      <SideButton side="findings" label="Findings" amount={amount} />
      <SideButton side="changes" label="Changes" />
      <span class="gap" />
      {state?.actions.map((link) => (
        <button
          key={link.action}
          type="button"
          data-action={link.action}
          style={coloursFor(link)}
          disabled={isLost || state.errors.length > 0}
          onClick={() => openNear(link)}
        >
          {link.label}
        </button>
      ))}
      <span class="rule" />
      <button
        type="button"
        disabled={isLost || !state?.undo}
        title={state?.undo && `Undo: ${state.undo.summary} (Ctrl+Z)`}
        onClick={undo}
      >
        Undo
      </button>
    </>
  );
}

function Overlay() {
  const { state, isLost, outcome } = store;
  const isBroken = state !== undefined && state.errors.length > 0;
  const isEmpty = state?.diagram.models.every(({ isUndrawn }) => isUndrawn);
  return (
    <>
      {isLost && (
        <div class="sheet" role="alert">
          <h2>dbtv-gen ui has stopped</h2>
          <p>This page no longer follows your files. Run the command again, and open the address that it prints.</p>
        </div>
      )}
      {isBroken && !isLost && (
        <div class="sheet" role="alert">
          <h2>The project does not load</h2>
          <p class="muted">Fix this in your editor. {!isEmpty && "Until then the diagram stays as it last was."}</p>
          <FindingList findings={state.errors} showsLine />
        </div>
      )}
      {state && isEmpty && !isBroken && !isLost && <Welcome {...state} />}
      <div class="toast-place" role="status">
        {outcome && <Toast {...outcome} />}
      </div>
    </>
  );
}

function Welcome({ actions }: State) {
  const link = (action: string) => () =>
    openNear(actions.find((found) => found.action === action) ?? { action, label: "" });
  return (
    <div class="welcome">
      <h2>Your vault has no tables yet</h2>
      <p class="muted">
        Each edit becomes plain YAML in a <code>dbtvault.yml</code>. You see that YAML, and what it does to loaded
        history, before it is saved.
      </p>
      <div class="ways">
        <button type="button" onClick={link("add-hub")}>
          <strong>Start with a hub</strong>{" "}
          <span>Pick a source table and its business key. The stage comes with it.</span>
        </button>
        <button type="button" onClick={link("draft-table")}>
          <strong>Start with a draft</strong>{" "}
          <span>Get a table's hub, links and satellite from its keys, in one step.</span>
        </button>
        <button type="button" onClick={() => store.side !== "sources" && toggleSide("sources")}>
          <strong>Look around first</strong> <span>See the source tables, and the columns that nothing stores.</span>
        </button>
      </div>
    </div>
  );
}

function Toast({ isDone, message, findings, steps }: Outcome) {
  return (
    <div class={`toast ${isDone ? "done" : "undone"}`}>
      <div>
        <p>{message}</p>
        <FindingList findings={findings} />
        {steps && <Steps steps={steps} />}
      </div>
      <button type="button" class="close" aria-label="Dismiss" onClick={() => update({ outcome: undefined })}>
        ✕
      </button>
    </div>
  );
}

function onKey(event: KeyboardEvent): void {
  const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
  if (!isUndo || event.repeat || store.edit || (event.target instanceof Element && event.target.closest("input")))
    return;
  event.preventDefault();
  undo();
}

startDiagram();
addEventListener("keydown", onKey);
start(() => {
  render(<Tools />, byId("tools"));
  render(<SidePanel />, byId("side"));
  render(<Overlay />, byId("overlay"));
  render(store.edit ? <EditDialog edit={store.edit} /> : null, byId("dialogs"));
});
