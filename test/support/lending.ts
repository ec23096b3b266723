import { rowsOf } from "./workbook.ts";

const MAPPED = "Source_Table_Identifier | Source_Column_Physical_Name";
const LINK = `Target_Link_Table_Physical_Name | ${MAPPED} | Hub_Identifier | Target_Column_Physical_Name | Target_Column_Sort_Order | Target_Primary_Key_Physical_Name | Prejoin_Table_Identifier | Prejoin_Table_Column_Name | Prejoin_Extraction_Column_Name | Prejoin_Target_Column_Alias`;
const SATELLITE = `Target_Satellite_Table_Physical_Name | ${MAPPED} | Parent_Identifier | Target_Column_Physical_Name | Target_Column_Sort_Order`;

/** The sheets of a TurboVault workbook for a lending library, with every kind of model. */
export const lending = () => ({
  source_data: rowsOf(`
    Source_Table_Identifier | Source_System | Source_Schema_Physical_Name | Source_Table_Physical_Name | Record_Source_Column | Static_Part_of_Record_Source_Column | Load_Date_Column
    SRC1 | Desk | DESK | Readers | !Readers' desk | Readers' desk | loaded_at
    SRC2 | Desk | DESK | Copies  | !Copies        | Copies        | loaded_at
    SRC3 | Desk | DESK | Loans   | !Loans         | Loans         | loaded_at
    SRC4 | Desk | DESK | Phones  | !Phones        | Phones        | current_timestamp
    SRC5 | Desk | DESK | Genres  | !Genres        | Genres        | loaded_at`),
  standard_hub: rowsOf(`
    Hub_Identifier | Target_Hub_Table_Physical_Name | ${MAPPED} | Business_Key_Physical_Name | Target_Column_Sort_Order | Target_Primary_Key_Physical_Name | Is_Primary_Source | Record_Tracking_Satellite | Effectivity_Satellite | Group_Name
    H1 | READER_H | SRC4 | owner     | card   | 1 | HK_READER_H | 0 | 1 | 0 | Readers
    H1 | READER_H | SRC1 | card_no   | card   | 1 | HK_READER_H | 1 | 1 | 1 | Readers
    H1 | READER_H | SRC1 | sponsor   | card   | 1 | HK_READER_H | 0 | 0 | 0 | Readers
    H2 | COPY_H   | SRC2 | shelf_no  | shelf  | 2 | HK_COPY_H   | 1 | 0 | 0 | Stock
    H2 | COPY_H   | SRC2 | branch    | branch | 1 | HK_COPY_H   | 1 | 0 | 0 | Stock`),
  standard_link: rowsOf(`
    Link_Identifier | ${LINK}
    L1 | SPONSOR_L | SRC1 | card_no   | H1 | HK_READER_H  | 1 | HK_SPONSOR_L
    L1 | SPONSOR_L | SRC1 | sponsor   | H1 | HK_SPONSOR_H | 2 | HK_SPONSOR_L
    L2 | LOAN_L    | SRC3 | reader_id | H1 | HK_READER_H  | 1 | HK_LOAN_L | SRC1 | id | card_no | reader_card
    L2 | LOAN_L    | SRC3 | at_shelf  | H2 | HK_COPY_H    | 3 | HK_LOAN_L
    L2 | LOAN_L    | SRC3 | at_branch | H2 | HK_COPY_H    | 2 | HK_LOAN_L
    L2 | LOAN_L    | SRC3 | turn      |    | loan_turn    | 4 | HK_LOAN_L`),
  non_historized_link: rowsOf(`
    NH_Link_Identifier | ${LINK}
    N1 | FEE_NL | SRC3 | reader_id | H1 | HK_READER_H | 1 | HK_FEE_NL | SRC1 | id | card_no | reader_card
    N1 | FEE_NL | SRC3 | receipt   |    |             | 2 | HK_FEE_NL
    N1 | FEE_NL | SRC3 | fee       |    | amount      | 3`),
  standard_satellite: rowsOf(`
    Satellite_Identifier | ${SATELLITE}
    S1 | READER_S | SRC1 | town      | H1 |      | 2
    S1 | READER_S | SRC1 | full_name | H1 | reader_name | 1
    S2 | LOAN_S   | SRC3 | state     | L2 |      | 1`),
  multiactive_satellite: rowsOf(`
    MA_Satellite_Identifier | ${SATELLITE} | Multi_Active_Attributes
    M1 | PHONE_MS | SRC4 | phone | H1 | | 1 | kind;place`),
  non_historized_satellite: rowsOf(`
    NH_Satellite_Identifier | ${SATELLITE}
    NS1 | FEE_NS | SRC3 | clerk | N1`),
  ref_hub: rowsOf(`
    Reference_Hub_Identifier | Target_Reference_Table_Physical_Name | ${MAPPED}
    RH1 | GENRE_RH | SRC5 | code`),
  ref_sat: rowsOf(`
    Reference_Satellite_Identifier | Target_Reference_Table_Physical_Name | ${MAPPED} | Parent_Table_Identifier
    RS1 | GENRE_RS | SRC5 | label  | RH1
    RS1 | GENRE_RS | SRC5 | remark | RH1`),
  ref_table: rowsOf(`
    Reference_Table_Identifier | Target_Reference_Table_Physical_Name | Referenced_Hub | Referenced_Satellite | Included_Columns | Excluded_Columns | Historized
    RT1 | GENRE_R | RH1 | RS1 | label | | latest`),
  pit: rowsOf(`
    Pit_Identifier | Pit_Physical_Table_Name | Tracked_Entity | Satellite_Identifiers | Snapshot_Model_Name | Snapshot_Trigger_Column | Dimension_Key_Name
    P1 | READER_BP | reader_h | S1, M1 | snap_v1 | is_active | HK_READER_D`),
});
