import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exportOf } from "../changes/draft/support.ts";
import { describeWith, Project } from "./support/index.ts";
import { PACKAGES, RoundTrip } from "./support/round-trip/round-trip.ts";

const SCHEMA = readFileSync(new URL("../fixtures/sources/schema.sql", import.meta.url), "utf8");

/** The relationships of a link that are in force, by the business keys of their hubs. */
const MENTORS = `select sailor.badge, mentor.badge
  from (select distinct on (sailor_mentor_hk) * from status_sailors_mentor order by sailor_mentor_hk, LOADED desc) as status
  join lnk_sailors_mentor as link using (sailor_mentor_hk)
  join hub_sailors as sailor using (sailor_hk)
  join hub_sailors as mentor on mentor.sailor_hk = link.mentor_sailor_hk and mentor.badge <> '(unknown)'
  where status.is_active order by 1`;
const MENTORS_IN_SOURCE =
  "select a.badge, b.badge from port.sailors a join port.sailors b on b.id = a.mentor_id order by 1";

async function roundTrip(name, seed) {
  const files = { "dbtvault.yml": "dbtvault: { defaults: { relationships: enforced } }" };
  const project = await Project.create({ adapter: "postgres", packages: PACKAGES[name], files });
  await project.database.execute([SCHEMA]);
  const trip = new RoundTrip(project, { schemas: ["port"], seed, dated: { tides: "load_date" } });
  const { left } = await trip.init("--package", name, "--business-key", "sailors=badge");
  expect(left).toEqual([{ subject: "port.logbook", reason: "it has no key" }]);
  await project.gen("sql", "--strict");
  // Time is short, so one package stands for all in a fourth load and in dbt's tests.
  const isThorough = name === "automate_dv";
  for (const load of isThorough ? [1, 2, 3] : [1, 2]) {
    if (load > 1) await trip.changeRows();
    await trip.load("run");
  }
  const diagnostics = await trip.changeSchema({
    add: ["legs", "Sea State"],
    drop: ["sailors", "order"],
    rename: ["harbours", "title", "a_name"],
    also: [
      "create table port.flags (id integer primary key, voyage_id bigint references port.voyages)",
      "insert into port.flags values (1, 1), (2, null)",
      "alter table port.crews add column flag_id integer references port.flags",
      "update port.crews set flag_id = 1 + voyage_id % 2",
    ],
  });
  expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  await trip.changeRows();
  if (isThorough) {
    await project.gen("docs");
    expect((await trip.load("build")).stdout).toContain("WARN=0");
  } else await trip.load("run");
  await trip.expectEveryLoad();
  const loadDate = name === "datavault4dbt" ? "ldts" : "load_dt";
  expect(await project.database.query(MENTORS.replace("LOADED", loadDate))).toEqual(
    await project.database.query(MENTORS_IN_SOURCE),
  );
}

for (const [index, [name, packages]] of Object.entries(PACKAGES).entries()) {
  describeWith({ postgres: true, packages }, `a draft for ${name}`, () => {
    test("gives every table back as of every load, also across a change of the schema", () =>
      roundTrip(name, index + 1));
  });
}

test("deltas find a natural key of an earlier load, and a second system shares a hub", async () => {
  const project = await Project.create({
    files: {
      "shop.csv": exportOf({ orders: "*id, buyer>people.id", people: "*id, !email:text" }),
      "web.csv": exportOf({ tickets: "*no:text, topic:text" }, "web"),
    },
  });
  await project.database.execute([
    "create schema shop; create schema web",
    "create table shop.people as select 1 as id, 'a@x' as email union all select 2, 'b@x'",
    "create table shop.orders as select 10 as id, 1 as buyer union all select 11, 1",
    "create table web.tickets as select '010' as no, 'late' as topic union all select '12', 'lost'",
  ]);
  const init = ["init", "--package", "plain_sql", "--deltas", "--from"];
  await project.gen(...init, "shop.csv", "--business-key", "people=email");
  await project.gen(...init, "web.csv", "--into", "tickets=hub_orders");
  await project.gen("sql", "--strict");
  await project.dbt("run");
  await project.database.execute([
    "delete from shop.people",
    "delete from shop.orders where id = 10",
    "update shop.orders set buyer = 2",
  ]);
  await project.dbt("run");
  const [orders, buyers, tickets, keys] = await project.database.execute([
    "select id, buyer, valid_to is null from rebuilt_orders order by all",
    "select id, email from lnk_orders_people join hub_orders using (order_hk) join hub_people using (people_hk) order by all",
    "select * exclude (valid_from, valid_to) from rebuilt_tickets order by all",
    "select id from hub_orders order by all",
  ]);
  expect(orders.rows.join(" ")).toBe("10,1,true 11,1,false 11,2,true");
  expect(buyers.rows.join(" ")).toBe("10,a@x 11,a@x 11,b@x");
  expect(tickets.rows.join(" ")).toBe("010,late 12,lost");
  expect(keys.rows.join(" ")).toBe("10 11 12");
});

test("a junction without a key keeps one row when its parent arrives in a later delta", async () => {
  const tables = { people: "*id, !email:text", tags: "*id", taggings: "who>people.id, tag>tags.id" };
  const project = await Project.create({ files: { "shop.csv": exportOf(tables) } });
  await project.database.execute([
    "create schema shop",
    "create table shop.people as select 1 as id, 'a@x' as email",
    "create table shop.tags as select 7 as id",
    "create table shop.taggings as select 2 as who, 7 as tag",
  ]);
  await project.gen(
    "init",
    "--package",
    "plain_sql",
    "--deltas",
    "--from",
    "shop.csv",
    "--business-key",
    "people=email",
  );
  await project.gen("sql", "--strict");
  await project.dbt("run");
  await project.database.execute(["insert into shop.people values (2, 'b@x')"]);
  await project.dbt("run");
  const [current] = await project.database.execute(["select who, tag from rebuilt_taggings where valid_to is null"]);
  expect(current.rows.join(" ")).toBe("2,7");
});

describeWith({ postgres: true }, "a numeric key without a scale", () => {
  test("is one key, however many zeros end it", async () => {
    const tables = { sizes: "*size:numeric, label:text", shoes: "*id, size:numeric>sizes.size" };
    const project = await Project.create({ adapter: "postgres", files: { "shop.csv": exportOf(tables) } });
    await project.database.execute([
      "create schema shop",
      "create table shop.sizes as select 2.50 as size, 'small' as label union all select 10.0, 'large'",
      "create table shop.shoes as select 1 as id, 2.5 as size union all select 2, 10.00",
    ]);
    await project.gen("init", "--package", "plain_sql", "--from", "shop.csv");
    await project.gen("sql", "--strict");
    await project.dbt("build");
    const [keys, labels, shoes] = await project.database.execute([
      "select size::text from hub_sizes order by 1",
      "select id, label from lnk_shoes_size join hub_shoes using (shoe_hk) join sat_sizes using (size_hk) order by 1",
      "select id, size::text from rebuilt_shoes order by 1",
    ]);
    expect(keys.rows.join(" ")).toBe("10 2.5");
    expect(labels.rows.join(" ")).toBe("1,small 2,large");
    expect(shoes.rows.join(" ")).toBe("1,2.5 2,10.00");
  });
});
