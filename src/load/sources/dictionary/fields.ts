import { fieldId } from "../values.ts";

const targets = (part: string) =>
  ["REFERENCED", "REFERENCES", "REFERENCE", "REF", "R", "FKREF", "FKREFERENCED", "TARGET", "TO", "PK", "PRIMARY"]
    .concat("PARENT", "FOREIGN", "FOREIGNKEY", "FK")
    .flatMap((side) => part.split(" ").map((word) => side + word))
    .join(" ");

/**
 * The headers that each field goes by, without a closing NAME. A header serves one field, the first that asks for it:
 * FK_TABLE is the table itself in a file that has no TABLE_NAME, and else the one that it refers to.
 */
const HEADERS = {
  table: "TABLE TAB CHILDTABLE FKTABLE REFERENCINGTABLE SOURCETABLE FROMTABLE FOREIGNTABLE PARENTTABLE OBJECT",
  column: "COLUMN COL CHILDCOLUMN FKCOLUMN REFERENCINGCOLUMN SOURCECOLUMN FROMCOLUMN FOREIGNCOLUMN PARENTCOLUMN FIELD",
  schema: "TABLESCHEMA OWNER SCHEMA TABLEOWNER TABLESCHEM CHILDSCHEMA CHILDOWNER FKTABLESCHEM CONSTRAINTSCHEMA",
  database: "TABLECATALOG DATABASE CATALOG TABLECAT",
  tableType: "TABLETYPE OBJECTTYPE",
  tableComment: "TABLECOMMENT TABLECOMMENTS TABLEDESCRIPTION TABCOMMENTS",
  type: "FULLDATATYPE DATATYPE COLUMNTYPE TYPE UDT",
  underlyingType: "UDT",
  charLength: "CHARLENGTH CHARACTERMAXIMUMLENGTH CHARCOLDECLLENGTH",
  length: "DATALENGTH LENGTH MAXLENGTH",
  precision: "DATAPRECISION NUMERICPRECISION PRECISION",
  scale: "DATASCALE NUMERICSCALE SCALE",
  nullable: "NULLABLE ISNULLABLE",
  notNull: "NOTNULL ISNOTNULL",
  ordinal: "COLUMNID ORDINALPOSITION ORDINAL COLUMNPOSITION",
  comment: "COLUMNCOMMENT COLUMNCOMMENTS COMMENTS COMMENT COLUMNDESCRIPTION DESCRIPTION REMARKS",
  default: "DATADEFAULT COLUMNDEFAULT",
  primary: "ISPRIMARYKEY PRIMARYKEY ISPK PK COLUMNKEY",
  primaryPosition: "PKPOSITION PRIMARYKEYPOSITION PKORDINAL",
  unique: "ISUNIQUE",
  constraintType: "CONSTRAINTTYPE KEYTYPE",
  foreignKey: "FKCONSTRAINT FOREIGNKEYCONSTRAINT FKNAME FOREIGNKEYNAME",
  constraint: "CONSTRAINT",
  position: "FKPOSITION KEYPOSITION CONSTRAINTPOSITION POSITION KEYSEQ KEYSEQUENCE KEYORDINAL",
  targetTable: targets("TABLE"),
  targetColumn: targets("COLUMN"),
  targetSchema: targets("TABLESCHEMA SCHEMA OWNER TABLEOWNER TABLESCHEM"),
  targetKey: "RCONSTRAINT UNIQUECONSTRAINT REFERENCEDCONSTRAINT",
};

export type Field = keyof typeof HEADERS;

/** Where each field stands among the cells of a row. */
export type FieldPositions = Partial<Record<Field, number>>;

export function layoutOf(header: readonly string[]): FieldPositions {
  const ids = header.map((cell) => fieldId(cell.slice(cell.lastIndexOf(".") + 1)));
  const layout: FieldPositions = {};
  const take = (field: Field, names: readonly string[]) => {
    const found = names.flatMap((name) => [ids.indexOf(`${name}NAME`), ids.indexOf(name)]);
    const index = found.find((at) => at >= 0);
    if (index === undefined || layout[field] !== undefined) return;
    layout[field] = index;
    ids[index] = "";
  };
  // Beside FK_TABLE as the table itself, FK_SCHEMA is its schema.
  const ownerIsForeign = !ids.includes("TABLENAME") && ids.some((id) => id.startsWith("FKTABLE"));
  if (ownerIsForeign) take("schema", ["FKSCHEMA", "FKOWNER", "FKTABLESCHEMA"]);
  for (const [field, names] of Object.entries(HEADERS)) take(field as Field, names.split(" "));
  // Any header that seems to name a target will do, since an ignored one would lose its links without a message.
  const pointing = ids.filter((id) => /REF|FK|FOREIGN|PARENT|TARGET/.test(id));
  const endingIn = (ending: RegExp) => pointing.filter((id) => ending.test(id));
  take("targetTable", endingIn(/TAB(LE)?(NAME)?$/));
  take("targetColumn", endingIn(/COL(UMN)?(NAME)?$/));
  return layout;
}

export function isHeader({ table, column }: FieldPositions): boolean {
  return table !== undefined && column !== undefined;
}

/** Headers that stand twice, so that it is open which of the two is meant. */
export function repeatedHeader(header: readonly string[], layout: FieldPositions): string | undefined {
  const used = new Set(Object.values(layout));
  const names = header.map((cell) => cell.trim().toUpperCase());
  return header.find((_, index) => used.has(index) && names.lastIndexOf(names[index] ?? "") !== index);
}
