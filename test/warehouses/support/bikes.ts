import { beforeAll, expect, it } from "vitest";
import { BIKES, BIKES_EDGES, loadDay } from "../../e2e/support/bikes.ts";
import { type Adapter, addDefault, describeWith, Project } from "../../e2e/support/index.ts";
import { isDrawnByDbterd } from "./dbterd.ts";

const packages = ["datavault4dbt"];
const STAGES = "models/stage/dbtvault.yml";
const QUERIES = "models/query/dbtvault.yml";

function fitToSpark(project: Project) {
  project.write({ [STAGES]: project.read(STAGES).replaceAll(": text", ": string") });
  // The clean-up hook deletes by a subquery, which only the Delta of Databricks allows.
  project.edit(QUERIES, "model_type: pit\n", "model_type: pit\n      config: { post_hook: null }\n");
  // Without a list of columns, the Databricks macro selects the load date twice.
  const listed = "{ ref_sat_v1_tariff: { include: [hd_tariff, label, price] } }";
  project.edit(QUERIES, "ref_satellites: ref_sat_v1_tariff", `ref_satellites: ${listed}`);
}

/** `hubColumns` is hub_member as schema.yml describes it from the warehouse's catalog. */
export function describeBikes(adapter: Adapter, hubColumns: string[]) {
  describeWith({ adapter, packages }, `a vault with every model type of datavault4dbt on ${adapter}`, () => {
    let project: Project;
    const query = async (sql: string) => (await project.database.query(sql)).map((row) => row.join(" "));
    const described = (folder: string) => project.readYaml(`models/${folder}/schema.yml`).models;

    beforeAll(async () => {
      project = await Project.create({ adapter, deltaFolder: "query", from: BIKES, packages });
      if (adapter.startsWith("spark")) fitToSpark(project);
      addDefault(project, "relationships: enforced");
      await project.gen("sql", "--strict");
      await project.dbt("seed");
      for (const day of [1, 2, 3]) await loadDay(project, day, 1);
    });

    it("holds each key once, and each change", async () => {
      const members = await query("select member_id from hub_member where extract(year from ldts) = 2024 order by 1");
      expect(members).toEqual("m1 m2 m3 m4 m5 m9".split(" "));
      const of = (member: string) =>
        `s join hub_member h on h.hk_member = s.hk_member where member_id = '${member}' order by s.ldts`;
      expect(await query(`select full_name, city, is_current from sat_v1_member ${of("m1")}`)).toEqual([
        "Ada Berg Oslo false",
        "Ada Berg OSLO false",
        "Ada Lund OSLO true",
      ]);
      const phones = await query(`select phone from ma_sat_v1_phone ${of("m1")}, 1`);
      expect(phones).toEqual(["a-100", "a-200", "a-100", "a-201", "a-100"]);
      expect(await query(`select is_active from eff_sat_presence ${of("m3")}`)).toEqual(["true", "false", "true"]);
      const prices = await query("select cast(price as int) from ref_tariff where price > 0 order by 1");
      expect(prices).toEqual(["55", "149", "399"]);
    });

    it("has the columns that docs expects without a catalog", async () => {
      await project.gen("docs", "--strict");
      const models = ["vault", "query"].flatMap(described);
      const built = await project.database.execute(models.map(({ name }) => `select * from ${name} limit 0`));
      expect(built).toHaveLength(23);
      expect(models.map(({ name, columns }) => [name, columns.map((column) => column.name.toLowerCase())])).toEqual(
        models.map(({ name }, index) => [name, built[index].columns]),
      );
    });

    it("passes the tests that docs writes from the catalog, with relationships enforced", async () => {
      await project.dbt("docs", "generate", "--no-compile");
      expect((await project.gen("docs", "--strict")).stderr).toBe("");
      await project.dbt("test", "--warn-error");
      expect(project.readJson("target/run_results.json").results.length).toBeGreaterThan(80);
    });

    it("is described with the catalog's types", () => {
      const { columns } = described("vault").find(({ name }) => name === "hub_member");
      expect(columns.map(({ name, data_type }) => `${name} ${data_type}`)).toEqual(hubColumns);
    });

    if (!isDrawnByDbterd(adapter)) return;
    it("is drawn by dbterd with exactly its relationships", async () => {
      const edges = (await project.edges()).map((edge) => edge.toLowerCase().replace(/ \S+ /, " > "));
      expect(edges.sort()).toEqual(BIKES_EDGES);
    });
  });
}
