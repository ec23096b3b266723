import { readFileSync } from "node:fs";
import { readSources } from "../../../src/load/sources/read.ts";
import { qualifiedName } from "../../../src/load/sources/table.ts";
import { typeText } from "../../../src/load/sources/types.ts";
import { Folder } from "../../support/cli.ts";

export const sample = (name) => readFileSync(new URL(`../../fixtures/sources/${name}`, import.meta.url), "utf8");

/** Reads these files, or those of them that `from` names. */
export function read(files, from = Object.keys(files)) {
  return readSources({ root: new Folder(files).root, files: from, env: {} });
}

/** Each table in a few short texts. */
export async function outline(files, from?) {
  const { value, diagnostics } = await read(files, from);
  if (!value) throw new Error(JSON.stringify(diagnostics));
  const column = ({ name, type, nullable, comment }) =>
    [name, typeText(type), nullable === false && "!", comment && `(${comment})`].filter(Boolean).join(" ");
  const reference = ({ columns, target, targetColumns }) => `${columns} > ${qualifiedName(target)}.${targetColumns}`;
  return Object.fromEntries(
    value.map((table) => [
      qualifiedName(table),
      { columns: table.columns.map(column), key: table.primaryKey, references: table.references.map(reference) },
    ]),
  );
}

/** Names that need quotes, and comments that would end a comment or a string. */
export const AWKWARD = `Table "Sales Dept"."Order ""Items""" [Description:'Ends */ early, it''s {{ doc("x") }} \\'] {
  Columns {
    "select" INT PRIMARY KEY [IsBK:1],
    "Line No" SMALLINT PRIMARY KEY,
    "Größe" NUMBER(12,4) NOT NULL [Description:'*/ export const x = 1; /*
@deprecated -- ''; drop table t; --\\'],
    "a""b\`c" NVARCHAR(MAX), "1st" DATETIME2(7), constructor UNIQUEIDENTIFIER, Flag BIT, Bytes VARBINARY(16), Doc JSON,
    Ratio FLOAT, "At" DATETIMEOFFSET, Clock TIME, Amount NUMBER, Rounded NUMBER(5,-2), Day DATE, Total BIGINT
  }
}
Table Error { Columns { id INT PRIMARY KEY, text VARCHAR(5) } }
Table Pick { Columns { a INT PRIMARY KEY, b VARCHAR(5) PRIMARY KEY } }
Table "2024 log" { Columns { entry TEXT } }
`;
