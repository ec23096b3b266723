import { load } from "js-yaml";
import { expect, test } from "vitest";
import { AWKWARD, sample } from "../../load/sources/support.ts";
import { project } from "../../support/cli.ts";
import { modelsIn, problems } from "./support.ts";

const CONFIG = "models/club/dbtvault.yml";
const club = (files = {}) => project({ "club.csv": sample("club.csv"), ...files });

test("the draft has a stage, hub and satellite for each table and a link for each reference", async () => {
  const subject = club();
  expect(await subject.json("init", "--from", "club.csv")).toMatchObject({ code: 0, codes: [] });
  const models = modelsIn(subject, CONFIG);
  expect(Object.keys(models).join(" ")).toBe(
    "stg_members stg_members_sponsor hub_members sat_members status_members lnk_members_sponsor status_members_sponsor " +
      "rebuilt_members stg_visits lnk_visits sat_visits status_visits rebuilt_visits",
  );
  expect(models.stg_members.dbtvault_arguments.hashed_columns).toEqual({
    member_hk: ["member_id"],
    sponsor_member_hk: ["sponsor_id"],
    member_sponsor_hk: ["member_id", "sponsor_id"],
    member_hashdiff: { is_hashdiff: true, columns: ["full_name", "fee", "sponsor_id"] },
  });
  expect(models.lnk_members_sponsor.columns).toEqual({ sponsor_member_hk: { references: "hub_members" } });
  expect(models.sat_members.columns.full_name.description).toBe("As on the card, with é and ü");
  expect(subject.read(CONFIG)).toContain("# Guess: member_id is the business key");
  expect(load(subject.read("models/club/sources.yml")).sources).toMatchObject([
    { name: "club", schema: "club", tables: [{ name: "members" }, { name: "visits" }] },
  ]);
});

const LONG = "a_name_that_is_much_longer_than_any_that_postgres_would_take_whole";
const HARD = `${AWKWARD}
Table a.t { Columns { id INT PRIMARY KEY, t_hk INT, load_dt INT, ldts INT, "a b" INT, a_b INT, "名前" TEXT } }
Table b.t { Columns { ID INT PRIMARY KEY, a INT, b VARCHAR(5), c INT, d INT, e DECIMAL(5,2), f TEXT } }
Table b.${LONG}_1 { Columns { ${LONG}_1 INT PRIMARY KEY, ${LONG}_2 INT } }
Table b.${LONG}_2 { Columns { id INT PRIMARY KEY, x INT } }
Table b.pairs { Columns { one INT, other INT } }
References {
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:Pick { b = b, a = a }
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:a.t { ID = id }
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:gone { c = id }
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:"2024 log" { d = entry }
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:Error { e = id }
  Reference FOREIGNOBJECT:b.t PRIMARYOBJECT:Error { f = text }
  Reference FOREIGNOBJECT:b.pairs PRIMARYOBJECT:a.t { one = id }
  Reference FOREIGNOBJECT:b.pairs PRIMARYOBJECT:a.t { other = id }
}`;

test.each(["automate_dv", "plain_sql", "datavault4dbt"])("hard tables give a valid draft for %s", async (name) => {
  const subject = project({ "hard.dnaml": HARD });
  const { models, left } = await subject.json("init", "--from", "hard.dnaml", "--package", name);
  expect(await problems(subject)).toEqual([]);
  expect(left.map(({ reason }) => reason).sort()).toEqual([
    "2024 log has no key",
    "e is DECIMAL(5,2) and id is INT, so one value would get two hashes",
    "it has no key",
    "no file describes gone",
    "text is no key of Error",
  ]);
  expect(subject.read("models/hard/dbtvault.yml")).toContain("--business-key a.t=COLUMNS");
  const names = models.map((model) => model.name);
  expect(names).toEqual(expect.arrayContaining(["hub_a_t", "sat_b_t", "lnk_pairs", "lnk_b_t_pick"]));
  expect(names.filter((found) => found.length > 51 || found === "hub_pairs")).toEqual([]);
  expect((await subject.json("sql", "--strict")).code).toBe(0);
  expect((await subject.json("init", "--from", "hard.dnaml", "--package", name, "--check")).code).toBe(0);
});

test("the root config's defaults, and the project's sources and models, are respected", async () => {
  const subject = club({
    "dbtvault.yml": `dbtvault:
  defaults: { package: plain_sql, use_prefix: true, prefixes: { table: { hub: h_ } }, arguments: { src_ldts: LOADED, src_eff: SINCE } }`,
    "models/club/sources.yml":
      "sources: [{ name: crm, schema: club, tables: [{ name: people, identifier: MEMBERS }] }]",
    "models/stg_visits.sql": "select 1",
  });
  const { actions, models } = await subject.json("init", "--from", "club.csv", "--overwrite");
  expect(Object.keys(actions)).not.toContain("models/club/sources.yml");
  expect(load(subject.read("models/club/drafted_sources.yml")).sources[0].tables).toEqual([{ name: "visits" }]);
  expect(models.map(({ name }) => name)).toEqual(expect.arrayContaining(["h_members", "stg_visits_club"]));
  expect(await problems(subject)).toEqual([]);
  expect(subject.read(CONFIG)).toContain("src_eff: null");
  await subject.run("sql");
  expect(subject.read("models/club/stg_members.sql")).toMatch(/source\("crm", "people"\)/);
  expect(subject.read("models/club/h_members.sql")).toContain("LOADED");
});

test("an edited draft is replaced only under --overwrite", async () => {
  const subject = club();
  await subject.run("init", "--from", "club.csv");
  const drafted = subject.read(CONFIG);
  subject.write({ [CONFIG]: "mine: [" });
  expect((await subject.json("init", "--from", "club.csv")).actions[CONFIG]).toBe("kept");
  expect(subject.read(CONFIG)).toBe("mine: [");
  expect((await subject.run("init", "--from", "club.csv", "--check")).stderr).not.toContain("--overwrite");
  await subject.run("init", "--from", "club.csv", "--overwrite");
  expect(subject.read(CONFIG)).toBe(drafted);
});

test("a var that changes hashes is set only where nothing can have been loaded", async () => {
  const settings = "name: demo # mine\nvars:\n  a: 1\n";
  const [fresh, used] = [{}, { "models/hub.sql": "{{ datavault4dbt.hub() }}" }].map((files) =>
    club({ "dbt_project.yml": settings, ...files }),
  );
  for (const subject of [fresh, used]) await subject.run("init", "--from", "club.csv", "--package", "datavault4dbt");
  const added = ["hashdiff", "hashkey"].map((hash) => `  datavault4dbt.${hash}_input_case_sensitive: true\n`);
  expect(fresh.read("dbt_project.yml")).toBe(settings + added.join(""));
  expect(fresh.read(CONFIG)).not.toContain("letter case");
  expect(used.read(CONFIG)).toContain("cannot see: letter case;");
  expect(used.read("dbt_project.yml")).toBe(settings);
});

test("tables without any key write nothing", async () => {
  const subject = project({ "t.csv": "table_name,column_name,data_type\nt,c,int" });
  expect(await subject.json("init", "--from", "t.csv")).toMatchObject({ code: 1, files: [] });
});

test.each(["enum", "mpaa_rating", "text[]", "character varying(9)[]", "ARRAY", "USER-DEFINED"])(
  "Postgres's %s is staged as text",
  async (type) => {
    const csv = `table_name,column_name,data_type,is_primary_key\ncust,id,integer,Y\ncust,tags,${type},\n`;
    const subject = project({ "pg.csv": csv });
    await subject.run("init", "--from", "pg.csv", "--package", "datavault4dbt");
    expect(subject.read("models/pg/src_cust.sql")).toContain("cast(t.tags as {{ dbt.type_string() }}) as tags");
  },
);
