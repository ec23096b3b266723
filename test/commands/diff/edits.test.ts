import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { project, REPOSITORY } from "../../support/cli.ts";
import { commit, diff, git } from "./support.ts";

const EDITS = join(REPOSITORY, "test/fixtures/edits");

// Each verdict is what Postgres held after a load with the edit and one without.
const CASES = {
  "alias-case-only": [{ x_sat: "breaking" }, /moves from x_sat to X_SAT/],
  "eff-sat-open-end-changed": [{ x_eff: "breaking" }, /still valid count as closed/],
  "eff-sat-to-new-filtered-stage": [{ x_eff: "breaking" }, /the wrapper of x_stg_no .*recorded as deleted/],
  "filter-macro-changed": [{ x_eff: "breaking" }, /the macro x_in_scope changes/],
  "filter-widened-above-sat": [{ x_sat: "migration" }, /models\/x_raw.sql changes/],
  "foreign-hashkeys-reordered": [{}],
  "grain-filter-removed": [{ x_sat: "migration" }, /may be recorded as a change/],
  "hub-source-removed-orphans": [{ x_hub: "migration" }, /x_sat loads from x_stg2/],
  "raw-refactored-to-cte": [{}],
  "rsrc-static-added": [{ x_hub: "migration" }, /record source is like SAP\/%/],
  "source-removed-turns-hwm-on": [{ x_hub: "migration" }, /a row of x_stg2 is skipped/],
  "stage-becomes-incremental": [{ x_sat: "migration" }, /the materialization of x_stg .*a second time/],
  "sync-all-columns-later": [{ x_sat: "migration" }, /drops every column that only the table has/],
  "time-zone-hook": [{ x_sat: "migration" }, /one of its hooks is new/],
  "to-insert-by-period": [{ x_sat: "migration" }, /skips rows that are dated before/],
  "unique-key-in-schema-yml": [{ x_sat: "breaking" }, /new rows replace loaded ones/],
};

test.each(readdirSync(EDITS))("%s", async (name) => {
  const folder = commit(project().copy(join(EDITS, name)));
  git(folder.root, "apply", "change.patch");
  const { verdicts, said, changes } = await diff(folder);
  const [expected, message] = CASES[name];
  expect(verdicts).toEqual(expected);
  if (message) expect(said(Object.keys(expected)[0])).toMatch(message);
  expect(JSON.stringify(changes)).not.toMatch(/full.refresh/);
});
