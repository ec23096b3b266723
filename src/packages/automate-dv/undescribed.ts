import type { Mapping } from "../../base/value.ts";
import { wordSet } from "../../base/words.ts";
import type { Project } from "../../dbt/project.ts";
import { columnId } from "../../syntax/sql/names.ts";
import type { Model } from "../../vault/model.ts";

/** The arguments whose whole effect a `Table` shows. Any other counts as a setting with an unknown effect. */
const DESCRIBED = wordSet(
  `source_model include_source_columns derived_columns null_columns hashed_columns ranked_columns src_pk src_nk src_fk
  src_cdk src_dfk src_sfk src_hashdiff src_payload src_extra_columns src_satellite src_ldts src_source`,
);

const QUOTE_VARS = ["escape_char_left", "escape_char_right"];

export function undescribed({ type, arguments: args, table }: Model, { vars }: Project): Mapping {
  // A link only stores its effective date, but a satellite orders its versions by it.
  const isDescribed = (name: string) => DESCRIBED.has(name) || (name === "src_eff" && table.kind === "link");
  const others = Object.entries(args).filter(([name]) => !isDescribed(name));
  const escapes = table.formulas.some(({ operands }) => operands.some(({ escaped }) => escaped));
  const quotes = escapes ? QUOTE_VARS.filter((name) => name in vars) : [];
  return {
    // t_link is the former name of nh_link.
    model_type: type === "t_link" ? "nh_link" : type,
    ...Object.fromEntries(others.map(([name, value]) => [name, typeof value === "string" ? columnId(value) : value])),
    ...Object.fromEntries(quotes.map((name) => [`the var ${name}`, vars[name] ?? null])),
  };
}
