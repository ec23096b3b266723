import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bikes, STAGES, VAULT, withVar } from "./support.ts";

/** The models that an edit does more to than `safe`, with the impact. */
async function impactOf(...edit) {
  const subject = bikes();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=a", "-c", "user.email=a@example.com", ...args], { cwd: subject.root });
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-gpg-sign", "--message", "Start");
  const { changes } = await subject.edit(...edit).json("diff");
  return Object.fromEntries(
    changes.filter(({ impact }) => impact !== "safe").map(({ model, impact }) => [model, impact]),
  );
}

test("a var for hashdiffs reaches neither the keys nor a hashdiff that overrides it", async () => {
  expect(Object.keys(await impactOf(...withVar("datavault4dbt.hashdiff_use_trim: false")))).toEqual([
    "ma_sat_phone",
    "ref_sat_tariff",
    "sat_home",
    "sat_member",
  ]);
});

test("a rec_track_sat stores its rsrc_static", async () => {
  expect(await impactOf(VAULT, "rsrc_static: CRM", "rsrc_static: ERP")).toEqual({ rec_track_sat_member: "migration" });
});

test("the type of a missing column changes no hashdiff", async () => {
  expect(await impactOf(STAGES, "nickname: text", "nickname: varchar")).toEqual({});
});
