import { load } from "js-yaml";
import { project } from "../../support/cli.ts";

export const CONFIG = "models/shop/dbtvault.yml";
export const PACKAGES = ["automate_dv", "plain_sql", "datavault4dbt"];

const HEADER =
  "table_schema,table_name,column_name,data_type,is_nullable,constraint_type,constraint_name,referenced_table_name,referenced_column_name";

/**
 * An export of a Postgres schema. A column is `name:type`, an integer by default, with `*` in front for the primary key,
 * `!` for not null, and `>table.column` behind it for a reference. `@name` after that groups references into one constraint.
 */
export function exportOf(tables: Record<string, string>, schema = "shop"): string {
  const rows = Object.entries(tables).flatMap(([table, columns]) =>
    columns.split(", ").flatMap((column) => {
      const [, mark, name, type = "integer", target, to, group = name] =
        /^([*!]?)([^:>]+)(?::([^>]+))?(?:>(\w+)\.(\w+)(?:@(\w+))?)?$/.exec(column);
      const start = `${schema},${table},${name},"${type}",${mark ? "NO" : "YES"}`;
      const own = mark === "*" ? `${start},PRIMARY KEY,${table}_pk,,` : `${start},,,,`;
      return target ? [own, `${start},FOREIGN KEY,${table}_${group}_fk,${target},${to}`] : own;
    }),
  );
  return [HEADER, ...rows].join("\n");
}

export const SHOP = {
  customers: "*customer_id, !email:text, phone:text, fax:text",
  orders: "*order_id, customer_id>customers.customer_id, total:numeric(8,2), clerk",
  order_lines: "*order_id>orders.order_id, *line_no, amount",
};

export function shop(tables = SHOP, files = {}) {
  const profiles = "demo: { outputs: { dev: { type: postgres } } }";
  return project({ "shop.csv": exportOf(tables), "profiles.yml": profiles, ...files });
}

export const modelsIn = (subject, path = CONFIG) =>
  Object.fromEntries(load(subject.read(path)).dbtvault.models.map((model) => [model.name, model]));

export const argumentsOf = (subject, name, path = CONFIG) => modelsIn(subject, path)[name].dbtvault_arguments;

export const problems = async (subject) =>
  (await subject.json("validate", "--strict")).diagnostics.filter(({ severity }) => severity !== "note");
