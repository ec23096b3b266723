// The lists beside the diagram.

import { useState } from "preact/hooks";
import { count } from "../../../../base/words.ts";
import type { Changes, Findings, Sources, SourceView } from "../protocol.ts";
import { FindingList, ModelLink, Paged, Steps, VerdictList } from "./parts.tsx";
import { openEdit, type Side, store, toggleSide } from "./store.ts";

const TITLES: Record<Side, string> = { sources: "Source tables", findings: "Findings", changes: "Changes since HEAD" };

export function SidePanel() {
  const { side, sources, findings, changes } = store;
  if (!side) return null;
  const content = {
    sources: sources && <SourceList {...sources} />,
    findings: findings && <AllFindings {...findings} />,
    changes: changes && <ChangeList {...changes} />,
  }[side];
  return (
    <aside key={side} aria-labelledby="side-title">
      <div class="side-head">
        <h2 id="side-title">{TITLES[side]}</h2>
        <button type="button" class="close" aria-label="Close the list" onClick={() => toggleSide(side)}>
          ✕
        </button>
      </div>
      {content ?? <p class="muted">Loading…</p>}
    </aside>
  );
}

function AllFindings({ findings, failures }: Findings) {
  if (findings.length + failures.length === 0) return <p class="muted">No problems found.</p>;
  return (
    <>
      <FindingList findings={failures} tag="failed" hasLinks />
      <FindingList findings={findings} hasLinks />
    </>
  );
}

function ChangeList({ verdicts, findings, steps }: Changes) {
  return (
    <>
      {verdicts?.length === 0 && <p class="muted">No changes to the vault since HEAD.</p>}
      {verdicts?.some(({ migration }) => migration) && <Steps steps={steps} />}
      <VerdictList verdicts={verdicts ?? []} hasLinks />
      <FindingList findings={findings} />
    </>
  );
}

function SourceList({ tables, findings }: Sources) {
  const [filter, setFilter] = useState("");
  const has = ({ name }: { name: string }) => name.toLowerCase().includes(filter.trim().toLowerCase());
  const shown = tables.filter((table) => has(table) || table.columns.some(has));
  return (
    <>
      <FindingList findings={findings} />
      {tables.length > 8 && (
        <input
          type="search"
          aria-label="Filter the source tables"
          placeholder="Filter by table or column"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      <Paged items={shown} show={(table) => <SourceTable key={table.name} {...table} />} />
      {tables.every(({ columns }) => columns.length === 0) && (
        <p class="help">
          No columns are known. Declare your sources and run <code>dbt docs generate</code>, or start with{" "}
          <code>dbtv-gen ui --from FILE</code>.
        </p>
      )}
    </>
  );
}

function SourceTable({ name, stages, columns, actions }: SourceView) {
  const unstored = columns.filter(({ isStored }) => !isStored).map((column) => column.name);
  const known =
    unstored.length > 0 ? `${unstored.length} of ${count(columns.length, "column")} not stored` : "all stored";
  return (
    <details class="source">
      <summary>
        <strong>{name}</strong> <span class="muted">{columns.length > 0 ? known : "columns unknown"}</span>
        {unstored.length > 0 && <code class="unstored">{unstored.join(", ")}</code>}
      </summary>
      <div class="actions">
        {actions.map((action) => (
          <button
            key={action.label}
            type="button"
            disabled={store.state?.errors.length !== 0}
            onClick={() => openEdit(action)}
          >
            {action.label}
          </button>
        ))}
      </div>
      {stages.length > 0 && (
        <p class="entry-foot">
          <span class="muted">Staged by</span>
          {stages.map((stage) => (
            <ModelLink key={stage} name={stage} />
          ))}
        </p>
      )}
      <ul class="columns">
        {columns.map((column) => (
          <li key={column.name}>
            <code>{column.name}</code> <span class="muted">{column.type}</span>
            <span class={column.isStored ? "muted" : "tag"}>{column.isStored ? "stored" : "not stored"}</span>
          </li>
        ))}
      </ul>
    </details>
  );
}
