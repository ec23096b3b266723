import { adaptersOf } from "../../dbt/adapters.ts";
import { catalogType } from "../../dbt/catalog.ts";
import type { Project } from "../../dbt/project.ts";
import { isColumnAt, sqlTokens } from "../../syntax/sql/tokens.ts";
import { rawColumnOf } from "../../vault/lineage/stages.ts";
import { formulaFor, joinedInput, soleOperand } from "../../vault/lineage/walk.ts";
import type { Relation } from "../../vault/table.ts";
import type { Vault } from "../../vault/vault.ts";
import type { ColumnPlan } from "./format.ts";

type StagedColumn = NonNullable<ColumnPlan["staged"]>;

/** Snowflake's catalog leaves out the scale, and without one the type holds whole numbers. */
const INCOMPLETE_TYPE = /^(NUMBER|ARRAY|USER-DEFINED)$/i;

/**
 * The types of a new column. `type` is final, while `sourceType` is used only if the built stage lacks the column.
 * A catalog describes one warehouse, so in a project with several it gives only a `sourceType`.
 */
export function catalogTypes(
  project: Project,
  vault: Vault,
  staged: StagedColumn,
): Pick<ColumnPlan, "type" | "sourceType"> {
  const typeIn = (relation: Relation, name: string) => {
    const type = catalogType(project, relation, name);
    return type === undefined || INCOMPLETE_TYPE.test(type) ? undefined : type;
  };
  const stage = { name: staged.model };
  const type = typeIn(stage, staged.column);
  if (type !== undefined) return adaptersOf(project).length > 1 ? { sourceType: type } : { type };
  const raw = unstaged(vault, staged);
  return { sourceType: raw && typeIn({ name: raw.model, source: raw.source }, raw.column) };
}

/** The column outside the stages that a staged one is a copy of. */
export function unstaged(vault: Vault, { model, column }: StagedColumn): ColumnPlan["unstaged"] {
  const raw = rawColumnOf(vault, { name: model }, column);
  return raw && { model: raw.relation.name, source: raw.relation.source, column: raw.column };
}

/** Where a stage gets a column from, since that is the type in which it hashes it. */
export function hashedAs(vault: Vault, staged: StagedColumn): ColumnPlan["hashedAs"] {
  const table = vault.byName.get(staged.model)?.table;
  const [input] = table?.inputs ?? [];
  if (!table || !input) return undefined;
  let column = staged.column;
  for (let formula = formulaFor(table, column); formula; formula = formulaFor(table, column, formula.step)) {
    const joined = joinedInput(table, formula);
    if (joined) return { name: joined.name, source: joined.source, column: formula.lookedUp?.[0] };
    const operand = soleOperand(formula);
    if (!operand || operand.kind === "constant") return undefined;
    if (operand.kind !== "column") {
      const tokens = sqlTokens(operand.text);
      const reads = tokens.filter((_, index) => isColumnAt(tokens, index));
      return { name: input.name, source: input.source, sql: operand.text, reads };
    }
    column = operand.text;
  }
  return { name: input.name, source: input.source, column };
}
