// The sheets and headers of the workbook that TurboVault4dbt and TurboVault Engine read.

const EVERY_SHEET = { group: "Group_Name", notes: "Notes Note" };
const MAPPED = { source: "Source_Table_Identifier", column: "Source_Column_Physical_Name" };
const ORDER = { order: "Target_Column_Sort_Order" };
const TARGET = { target: "Target_Column_Physical_Name" };

const KEYED = {
  ...ORDER,
  hashKey: "Target_Primary_Key_Physical_Name",
  tracking: "Record_Tracking_Satellite",
  effectivity: "Effectivity_Satellite",
};

const link = (id: string) => ({
  required: { name: "Target_Link_Table_Physical_Name", ...MAPPED, hub: "Hub_Identifier" },
  optional: {
    id,
    ...KEYED,
    ...TARGET,
    hubKey: "Hub_Primary_Key_Physical_Name",
    joinTable: "Prejoin_Table_Identifier",
    joinColumn: "Prejoin_Table_Column_Name",
    joinExtract: "Prejoin_Extraction_Column_Name",
    joinAlias: "Prejoin_Target_Column_Alias",
  },
});

const PARENT = "Parent_Identifier Parent_Table_Identifier NH_Link_Identifier Referenced_Hub Parent_Hub";

const satellite = (id: string) => ({
  required: { name: "Target_Satellite_Table_Physical_Name", ...MAPPED, parent: PARENT },
  optional: { id, ...ORDER, ...TARGET, parentKey: "Parent_Primary_Key_Physical_Name" },
});

const MULTI_ACTIVE = satellite("MA_Satellite_Identifier Satellite_Identifier");
const REFERENCE_NAME = "Target_Reference_Table_Physical_Name";

/** The headers of each field. Where there are several, the first is the usual one. */
const SHEETS = {
  source_data: {
    required: { id: "Source_Table_Identifier", table: "Source_Table_Physical_Name" },
    optional: {
      system: "Source_System",
      object: "Source_Object",
      database: "Source_Database_Name",
      schema: "Source_Schema_Physical_Name",
      recordSource: "Record_Source_Column",
      staticPart: "Static_Part_of_Record_Source_Column",
      loadDate: "Load_Date_Column",
    },
  },
  standard_hub: {
    required: { name: "Target_Hub_Table_Physical_Name", ...MAPPED },
    optional: {
      id: "Hub_Identifier",
      ...KEYED,
      businessKey: "Business_Key_Physical_Name",
      roleKey: "Target_Role_Primary_Key_Physical_Name",
      isPrimary: "Is_Primary_Source",
    },
  },
  standard_link: link("Link_Identifier"),
  non_historized_link: link("NH_Link_Identifier Link_Identifier"),
  standard_satellite: satellite("Satellite_Identifier"),
  multiactive_satellite: {
    ...MULTI_ACTIVE,
    required: { ...MULTI_ACTIVE.required, multiActiveKey: "Multi_Active_Attributes" },
  },
  non_historized_satellite: satellite("NH_Satellite_Identifier Satellite_Identifier"),
  ref_hub: {
    required: { name: REFERENCE_NAME, ...MAPPED },
    optional: { id: "Reference_Hub_Identifier", ...ORDER },
  },
  ref_sat: {
    required: { name: REFERENCE_NAME, ...MAPPED, parent: `Parent_Table_Identifier ${PARENT}` },
    optional: { id: "Reference_Satellite_Identifier", ...ORDER, ...TARGET },
  },
  ref_table: {
    required: { name: REFERENCE_NAME, hub: "Referenced_Hub", satellites: "Referenced_Satellite" },
    optional: {
      id: "Reference_Table_Identifier",
      included: "Included_Columns",
      excluded: "Excluded_Columns",
      historized: "Historized",
    },
  },
  pit: {
    required: { name: "Pit_Physical_Table_Name", parent: "Tracked_Entity", satellites: "Satellite_Identifiers" },
    optional: {
      id: "Pit_Identifier",
      snapshots: "Snapshot_Model_Name",
      trigger: "Snapshot_Trigger_Column",
      dimensionKey: "Dimension_Key_Name",
      pitType: "Pit_Type",
      recordSource: "Custom_Record_Source",
    },
  },
};

export type SheetName = keyof typeof SHEETS;
type FieldsOf<Name extends SheetName> = Name extends SheetName
  ? keyof (typeof SHEETS)[Name]["required"] | keyof (typeof SHEETS)[Name]["optional"]
  : never;
export type Field = FieldsOf<SheetName> | keyof typeof EVERY_SHEET;

export const SHEET_NAMES = Object.keys(SHEETS) as SheetName[];

export interface FieldSpec {
  field: Field;
  headers: string[];
  isRequired: boolean;
}

export function fieldsOf(sheet: SheetName): FieldSpec[] {
  const { required, optional } = SHEETS[sheet];
  return Object.entries<string>({ ...required, ...optional, ...EVERY_SHEET }).map(([field, headers]) => ({
    field: field as Field,
    headers: headers.split(" "),
    isRequired: field in required,
  }));
}
