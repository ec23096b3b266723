import { beforeAll, expect, it } from "vitest";
import { type Adapter, describeWith, Project } from "../../e2e/support/index.ts";

const files = {
  "seeds/people.csv": "day,name,born_on\n1,O'Neil \\ 5%,1980-02-29\n1,,1991-07-04\n2,Dós,\n",
  "models/delivery.sql": "select * from {{ ref('people') }} where day = {{ env_var('DAY') }}",
  "models/history.sql": "{{ config(materialized='incremental') }} select name, born_on from {{ ref('delivery') }}",
  "models/schema.yml": "models: [{ name: history, columns: [{ name: name, data_tests: [unique, not_null] }] }]",
  "macros/count.sql": `{% macro count_rows() %}
    {{ print("rows: " ~ run_query("select count(*) as n from " ~ ref("history"))[0][0]) }}
  {% endmacro %}`,
};

/** What every other test takes for granted about an engine. */
export function describeEngine(adapter: Adapter) {
  describeWith({ adapter }, `the test engine for ${adapter}`, () => {
    let project: Project;
    beforeAll(async () => {
      project = await Project.create({ adapter, files });
      project.env.DAY = "1";
      await project.dbt("seed");
    });

    it("appends each load, and keeps nulls and quotes", async () => {
      await project.dbt("run");
      project.env.DAY = "2";
      await project.dbt("run");
      const { history } = await project.database.tables(["history"]);
      expect(history).toEqual({
        columns: ["name", "born_on"],
        rows: [
          ["Dós", null],
          ["O'Neil \\ 5%", "1980-02-29"],
          [null, "1991-07-04"],
        ],
      });
    });

    it("runs tests and operations", async () => {
      expect((await project.tryDbt("test")).stdout).toContain("PASS=1 WARN=0 ERROR=1");
      expect(project.modelsWithFailures()).toEqual(["history"]);
      expect((await project.dbt("run-operation", "count_rows")).stdout).toContain("rows: 3");
    });

    it("shows a changed table through its view", async () => {
      await project.database.execute(["insert into people values (2, 'Ada', null)"]);
      expect(await project.database.query("select name from delivery order by name")).toEqual([["Ada"], ["Dós"]]);
    });

    if (adapter !== "spark") {
      it("deletes rows", async () => {
        await project.database.execute(["delete from history where name = 'Dós'"]);
        expect(await project.database.query("select count(*) from history")).toEqual([["2"]]);
      });
    }

    it("refuses SQL that only Postgres and DuckDB have", async () => {
      project.write({ "models/latest.sql": "select distinct on (day) name from {{ ref('people') }}" });
      const { status, stdout } = await project.tryDbt("run", "--select", "latest");
      expect(status).toBe(1);
      expect(stdout).toMatch(/Syntax error|Not Snowflake SQL|UNRESOLVED_ROUTINE/);
    });
  });
}
