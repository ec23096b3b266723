// What several views show alike.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { whereIs } from "../../../../base/diagnostics/diagnostic.ts";
import { choose } from "../../page/choice.ts";
import { positions } from "../../page/vault.ts";
import type { Finding, Verdict } from "../protocol.ts";

const PAGE = 100;

/** A long list, a part at a time. */
export function Paged<T>({ items, show }: { items: readonly T[]; show(item: T): ComponentChildren }) {
  const [most, setMost] = useState(PAGE);
  return (
    <>
      {items.slice(0, most).map(show)}
      {items.length > most && (
        <button type="button" onClick={() => setMost(most + PAGE * 5)}>
          Show more ({items.length - most} left)
        </button>
      )}
    </>
  );
}

export function ModelLink({ name }: { name: string }) {
  if (!positions.has(name)) return <strong>{name}</strong>;
  return (
    <button type="button" class="link" onClick={() => choose({ model: name, column: "" })}>
      {name}
    </button>
  );
}

interface FindingProps {
  finding: Finding;
  /** In place of its severity. */
  tag?: string;
  showsLine?: boolean;
  hasLinks?: boolean;
}

function FindingCard({ finding, tag = finding.severity, showsLine, hasLinks }: FindingProps) {
  const { code, message, hint, file, line, sourceLine, models = [] } = finding;
  return (
    <div class={`entry ${tag}`}>
      <p class="entry-head">
        <span class="tag">{tag}</span> <code class="muted">{code}</code>
      </p>
      <p>{message}</p>
      {showsLine && sourceLine && <Excerpt {...finding} />}
      {hint && <p class="muted">{hint}</p>}
      <p class="entry-foot">
        {file !== undefined && <code>{whereIs({ file, line })}</code>}
        {hasLinks && models.slice(0, 4).map((name) => <ModelLink key={name} name={name} />)}
      </p>
    </div>
  );
}

function Excerpt({ line, column = 1, sourceLine = "" }: Finding) {
  const [start, at] = [Math.max(0, column - 60), column - 1];
  return (
    <pre class="excerpt">
      <span class="muted">{line} | </span>
      {sourceLine.slice(start, at)}
      <mark>{sourceLine[at] ?? " "}</mark>
      {sourceLine.slice(at + 1, at + 100)}
    </pre>
  );
}

export function FindingList({ findings, ...rest }: Omit<FindingProps, "finding"> & { findings: readonly Finding[] }) {
  return <Paged items={findings} show={(finding) => <FindingCard finding={finding} {...rest} />} />;
}

export function VerdictList({ verdicts, hasLinks }: { verdicts: readonly Verdict[]; hasLinks?: boolean }) {
  const show = ({ model, impact, certain, message, migration }: Verdict) => (
    <div class={`entry ${migration ? "migrated" : impact}`}>
      <p class="entry-head">
        <span class="tag">{migration ? "migrated" : `${impact}${certain ? "" : ", may change"}`}</span>{" "}
        {hasLinks ? <ModelLink name={model} /> : <strong>{model}</strong>}
      </p>
      <p>{message}</p>
    </div>
  );
  return <Paged items={verdicts} show={show} />;
}

export function Steps({ steps }: { steps: readonly string[] }) {
  const [isCopied, setCopied] = useState(false);
  const copy = () =>
    navigator.clipboard.writeText(`${steps.join("\n")}\n`).then(
      () => setCopied(true),
      () => {},
    );
  return (
    <div class="steps">
      <p>
        Run these in each target, before its next load:{" "}
        <button type="button" class="link" onClick={copy}>
          {isCopied ? "Copied" : "Copy"}
        </button>
      </p>
      <ol>
        {steps.map((step) => (
          <li key={step}>
            <code>{step}</code>
          </li>
        ))}
      </ol>
    </div>
  );
}
