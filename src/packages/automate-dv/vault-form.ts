import { mappingOf, type Value } from "../../base/value.ts";
import { renderTemplate } from "../../output/template.ts";
import { jinjaString } from "../../syntax/jinja/write.ts";
import type { TechnicalColumns, VaultForm } from "../vault-form.ts";

const technical = ({ loadDate, recordSource }: TechnicalColumns) => ({ src_ldts: loadDate, src_source: recordSource });

export const vaultForm: VaultForm = {
  columns: () => ({ loadDate: "load_dt", recordSource: "record_source" }),
  groupsRows: false,
  sortsHashdiffs: true,
  stage({ from, loadDate, recordSource, copies, hashes }, names) {
    const derived = new Map<string, Value>([
      [names.recordSource, recordSource],
      [names.loadDate, loadDate],
    ]);
    for (const { name, column, quoted } of copies)
      derived.set(name, quoted ? { source_column: column, escape: true } : column);
    const hashed = hashes.map(({ name, columns, isHashdiff }): [string, Value] => [
      name,
      isHashdiff ? { is_hashdiff: true, columns } : columns,
    ]);
    const args = {
      source_model: from.source === undefined ? from.name : { [from.source]: from.name },
      derived_columns: mappingOf(derived),
      hashed_columns: mappingOf(new Map(hashed)),
    };
    return { type: "stage", args };
  },
  hub: ({ key, columns, stages }, names) => ({
    type: "hub",
    args: { src_pk: key, src_nk: columns, ...technical(names), source_model: stages },
  }),
  link: ({ key, columns, stages }, names) => ({
    type: "link",
    args: { src_pk: key, src_fk: columns, ...technical(names), source_model: stages },
  }),
  satellite({ key, hashdiff, multiActiveKey, payload, stage, dated, linkKeys }, names) {
    const args = {
      src_pk: key,
      src_hashdiff: hashdiff,
      src_payload: payload,
      ...technical(names),
      source_model: stage,
    };
    // A link leaves out a row with a null key, and the satellite's macro does not.
    const linked = (rows?: string) => (linkKeys ? linkedRows(key, linkKeys, stage, rows) : rows);
    if (multiActiveKey.length === 0)
      return { type: "sat", args, config: dated ? { apply_source_filter: true } : undefined, wrapper: linked() };
    return {
      type: "ma_sat",
      // The macro insists on a payload, and selects a column once however often it is named.
      args: { ...args, src_cdk: multiActiveKey, src_payload: payload.length > 0 ? payload : multiActiveKey },
      // It has no apply_source_filter, and would load old rows again.
      wrapper: linked(dated ? renderTemplate("model/newer-rows", { key, loadDate: names.loadDate }) : undefined),
    };
  },
};

function linkedRows(key: string, linkKeys: readonly string[], stage: string, rows = "{{ call }}"): string {
  const lacksKey = linkKeys.map((name) => `staged.${name} is null`).join(" or ");
  return renderTemplate("model/linked-rows", { rows: rows.trimEnd(), stage: jinjaString(stage), key, lacksKey });
}
