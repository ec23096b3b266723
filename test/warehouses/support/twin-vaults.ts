import { expect } from "vitest";
import { Project } from "../../e2e/support/index.ts";

export const PACKAGES = ["automate_dv", "dbt_utils"];

const PRINT_TYPES = `{% macro print_types() %}
  {% for node in graph.nodes.values() | sort(attribute="name") if node.resource_type == "model" %}
    {% for column in adapter.get_columns_in_relation(ref(node.name)) %}
      {{ print("type: " ~ node.name ~ "." ~ column.name | lower ~ " " ~ column.data_type) }}
    {% endfor %}
  {% endfor %}
{% endmacro %}`;

/**
 * Two copies of a vault, of which one loads with AutomateDV and the other with plain_sql. They swap packages after
 * each load. So every load compares the packages on equal tables, and each vault is handed over and back.
 */
export class TwinVaults {
  /** The one that loads with AutomateDV next comes first. */
  projects: Project[];

  private constructor(projects: Project[]) {
    this.projects = projects;
  }

  static async create(options, prepare) {
    const files = { "macros/print_types.sql": PRINT_TYPES, ...options.files };
    const projects = await Promise.all([1, 2].map(() => Project.create({ ...options, files, packages: PACKAGES })));
    for (const project of projects) await prepare(project);
    return new TwinVaults(projects);
  }

  /** Delivers to both, loads, and expects the same rows in every model. Returns those rows. */
  async load(title, deliver) {
    const results = [];
    for (const [index, macroPackage] of ["automate_dv", "plain_sql"].entries()) {
      const project = this.projects[index];
      await project.gen("sql", "--package", macroPackage);
      await deliver(project);
      await project.dbt("run");
      const models = project
        .readJson("target/run_results.json")
        .results.map(({ unique_id }) => unique_id.split(".")[2]);
      results.push(await project.database.tables(models));
    }
    const [expected, actual] = results;
    for (const [name, table] of Object.entries(expected)) expect.soft(actual[name], `${name}, ${title}`).toEqual(table);
    this.projects.reverse();
    return expected;
  }

  async expectSameTypes() {
    const types = [];
    for (const project of this.projects) {
      const { stdout } = await project.dbt("run-operation", "print_types");
      types.push(stdout.match(/type: .*/g));
    }
    expect(types[0].length).toBeGreaterThan(100);
    expect(types[0]).toEqual(types[1]);
  }
}
