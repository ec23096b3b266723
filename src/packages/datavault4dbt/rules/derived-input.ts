import { isMapping, type Mapping } from "../../../base/value.ts";
import { listed } from "../../../base/words.ts";
import type { Rule } from "../../../vault/rule.ts";
import { DerivedInputs, takesAnyShorthand } from "../derived-columns.ts";

/** The mistakes in a derived column that `workingForm` cannot fix. */
export const derivedInput: Rule = {
  code: "missing-column",
  kinds: ["stage"],
  *checkModel(model, { project }) {
    const { derived_columns: given } = model.arguments;
    if (!isMapping(given) || model.customMacro || takesAnyShorthand(project)) return;
    const inputs = new DerivedInputs(model.arguments, project);
    for (const [name, typed] of Object.entries(given)) {
      const column = inputs.workingForm(name, typed);
      const long: Mapping = isMapping(column) ? column : { value: column };
      const { value, datatype, src_cols_required: required } = long;
      const location = () => model.argument(["derived_columns", name]).locateKey();
      const isJoined = model.table.formulas.some(
        (formula) => formula.method === "joined" && formula.name.toLowerCase() === String(value).toLowerCase(),
      );
      if (isJoined && datatype === undefined)
        yield {
          message: `${name} of ${model.name} copies the prejoined column ${value}, whose type the package looks for in the source, so the stage will fail.`,
          hint: `Write ${name}: { value: ${value}, datatype: VARCHAR }, with the type of that column.`,
          location: location(),
        };
      const dropped = required === undefined ? inputs.dropped(name, value) : [];
      if (dropped.length > 0)
        yield {
          message: `${name} of ${model.name} reads ${listed(dropped)}, which include_source_columns: false has already dropped, so the stage will fail.`,
          hint: `List the source's columns that it reads, as in src_cols_required: [${dropped.join(", ")}].`,
          location: location(),
        };
    }
  },
};
