import { adaptersOf } from "../../dbt/adapters.ts";
import type { Rule } from "../../vault/rule.ts";

const LONGEST_ON_POSTGRES = 63;

export const nameTooLong: Rule = {
  code: "name-too-long",
  *checkModel({ name, effectiveConfig: { alias, materialized, enabled } }, { project }) {
    const table = typeof alias === "string" ? alias : name;
    if (Buffer.byteLength(table) <= LONGEST_ON_POSTGRES || /\{[{%]/.test(table)) return;
    if (materialized === "ephemeral" || enabled === false || !adaptersOf(project).includes("postgres")) return;
    yield {
      message: `The table name ${table} is longer than the ${LONGEST_ON_POSTGRES} bytes that Postgres allows, so dbt cannot build it.`,
      hint: `Shorten the name or what it is made from, or give ${name} a shorter alias in its config or in dbt_project.yml.`,
    };
  },
};
