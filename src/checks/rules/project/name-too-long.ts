import { adaptersOf } from "../../../dbt/adapters.ts";
import { PORTABLE_NAME_BYTES, warehouse } from "../../../dbt/warehouses/warehouse.ts";
import { hasJinja } from "../../../syntax/jinja/search.ts";
import type { Rule } from "../../../vault/rule.ts";

export const nameTooLong: Rule = {
  code: "name-too-long",
  *checkModel({ name, effectiveConfig: { alias, materialized, enabled } }, { project }) {
    const table = typeof alias === "string" ? alias : name;
    if (Buffer.byteLength(table) <= PORTABLE_NAME_BYTES || hasJinja(table)) return;
    if (materialized === "ephemeral" || enabled === false) return;
    const strict = adaptersOf(project)
      .map(warehouse)
      .find(({ longestName }) => Buffer.byteLength(table) > longestName);
    if (!strict) return;
    yield {
      message: `The table name ${table} is longer than the ${strict.longestName} bytes that ${strict.title} allows, so dbt cannot build it.`,
      hint: `Shorten the name or what it is made from, or give ${name} a shorter alias in its config or in dbt_project.yml.`,
    };
  },
};
