import { createHash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { describeWith, Project } from "./support/index.ts";

const from = fileURLToPath(new URL("../fixtures/library", import.meta.url));
const packages = ["automate_dv", "dbt_utils"];
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

describeWith({ postgres: true, packages }, "a vault with lower-case names, SHA-256 and a key without a hub", () => {
  let project: Project;
  beforeAll(async () => {
    project = await Project.create({ adapter: "postgres", from, packages });
    await project.gen("sql");
    await project.dbt("build");
    await project.database.execute([
      "update loans set loaded_at = '2026-02-02'",
      "update loans set town = 'Leeds' where card_no = 'c-1'",
      "insert into loans values ('c-3', 'Bath', 'b-1', 'south', '2026-02-02')",
    ]);
    await project.dbt("run");
    await project.dbt("docs", "generate", "--no-compile");
    await project.gen("docs");
  });

  it("hashes as the project's vars say", async () => {
    expect(await project.database.query("select loan_hk, branch_hk from loan")).toEqual(
      expect.arrayContaining([
        [sha256("c-1;b-1;north"), sha256("north")],
        [sha256("c-3;b-1;south"), sha256("south")],
      ]),
    );
  });

  it("keeps history", async () => {
    const history =
      "select card_no, town from reader join reader_home using (reader_hk) order by 1, reader_home.loaded_at";
    expect(await project.database.query(history)).toEqual([
      ["c-1", "York"],
      ["c-1", "Leeds"],
      ["c-2", "Hull"],
      ["c-3", "Bath"],
    ]);
  });

  it("passes its enforced tests, around ghost records and days before a reader's first row", async () => {
    await project.dbt("test", "--warn-error");
    expect(await project.edges()).toEqual([
      "loan.book_hk > book.book_hk",
      "loan.reader_hk > reader.reader_hk",
      "reader_days.reader_hk > reader.reader_hk",
      "reader_days.reader_home_pk > reader_home.reader_hk",
      "reader_home.reader_hk > reader.reader_hk",
    ]);
  });

  it("fails a test in each table that has a duplicated row", async () => {
    const tables = ["book", "loan", "reader", "reader_days", "reader_home"];
    await project.database.execute(tables.map((table) => `insert into ${table} select * from ${table} limit 1`));
    await project.tryDbt("test");
    expect(project.modelsWithFailures()).toEqual(tables);
  });
});
