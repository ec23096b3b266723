import { count, listed } from "../../../../base/words.ts";
import type { FileDiff, MigrationPreview, Preview } from "../protocol.ts";
import { FindingList, Steps, VerdictList } from "./parts.tsx";

interface Props {
  preview: Preview;
  migrates: boolean;
}

export function Review({ preview, migrates }: Props) {
  const { refusals, files, added, cleared, verdicts, basis, migration } = preview;
  const refused = refusals.length > 0 && (
    <div role="alert">
      <h3>This cannot be saved</h3>
      <FindingList findings={refusals} showsLine />
    </div>
  );
  if (files.length === 0) return <div class="body">{refused || <p>This changes nothing.</p>}</div>;
  return (
    <div class="review">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do */}
      <section aria-label="Changes to the files" tabIndex={0}>
        <h3>Files</h3>
        <Diffs files={files} />
        {migrates && migration && migration.files.length > 0 && <h3>With the migration</h3>}
        {migrates && migration && <Diffs files={migration.files} />}
      </section>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls too */}
      <section aria-label="Effects" tabIndex={0}>
        {refused || (
          <>
            {migrates && migration && migration.replaces.length > 0 && (
              <p class="obstacle">
                {`This replaces the migration ${listed(migration.replaces)}, which no commit has yet. If a target has applied that, cancel and commit first.`}
              </p>
            )}
            <h3>Findings</h3>
            <p>{`It adds ${added.length || "none"}, and clears ${cleared.length || "none"}.`}</p>
            <FindingList findings={added} />
            <FindingList findings={cleared} tag="cleared" />
            <h3>Impact on loaded tables</h3>
            <Impact verdicts={verdicts} />
            <p class="help">{basis}</p>
            {migration && <Migration migration={migration} />}
          </>
        )}
      </section>
    </div>
  );
}

/** Beside harmful changes the safe ones are folded, which leaves room for the migration. */
function Impact({ verdicts }: Pick<Preview, "verdicts">) {
  if (verdicts.length === 0) return <p>No loaded table is affected.</p>;
  const safe = verdicts.filter(({ impact }) => impact === "safe");
  const harmful = verdicts.filter(({ impact }) => impact !== "safe");
  if (safe.length === 0 || harmful.length === 0) return <VerdictList verdicts={verdicts} />;
  return (
    <>
      <VerdictList verdicts={harmful} />
      <details>
        <summary>{count(safe.length, "safe change")}</summary>
        <VerdictList verdicts={safe} />
      </details>
    </>
  );
}

function Migration({ migration }: { migration: MigrationPreview }) {
  const { summary, findings, steps } = migration;
  return (
    <>
      <h3>Migration</h3>
      {summary.length > 0 && (
        <ul class="plan">
          {summary.map((line) => (
            <li key={line}>{line}</li>
          ))}
        </ul>
      )}
      <FindingList findings={findings} />
      {steps.length > 0 && <Steps steps={steps} />}
    </>
  );
}

function Diffs({ files }: { files: readonly FileDiff[] }) {
  return files.map(({ path, isNew, hunks }) => (
    <div class="diff" key={path}>
      <h4>
        <code>{path}</code> {isNew && <span class="muted">new file</span>}
      </h4>
      {hunks.map((hunk) => (
        <Hunk key={hunk.newStart} {...hunk} />
      ))}
    </div>
  ));
}

function Hunk({ oldStart, newStart, lines }: FileDiff["hunks"][number]) {
  let [before, after] = [oldStart, newStart];
  const rows = lines.map((line) => {
    const [sign, text] = [line[0], line.slice(1)];
    const number = sign === "-" ? before : after;
    if (sign !== "+") before++;
    if (sign !== "-") after++;
    const Line = sign === "+" ? "ins" : sign === "-" ? "del" : "span";
    return (
      <Line key={`${sign}${number}`} data-line={sign === "-" ? "" : number}>
        <span>{`${sign} ${text}\n`}</span>
      </Line>
    );
  });
  return <pre>{rows}</pre>;
}
