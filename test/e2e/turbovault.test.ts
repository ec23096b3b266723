import { expect, test } from "vitest";
import { lending } from "../support/lending.ts";
import { workbook } from "../support/workbook.ts";
import { describeWith, Project } from "./support/index.ts";

const SOURCES = `
  create schema desk;
  create table desk.readers (id int, card_no text, sponsor text, full_name text, town text, loaded_at timestamp);
  insert into desk.readers values (1, 'A1', 'B2', 'Ann', 'Ely', '2024-01-01'), (2, 'B2', 'C3', 'Bob', 'Rye', '2024-01-01');
  create table desk.copies (branch text, shelf_no int, loaded_at timestamp);
  insert into desk.copies values ('N', 7, '2024-01-01'), ('S', 7, '2024-01-01');
  create table desk.loans (reader_id int, at_branch text, at_shelf int, turn int, state text, receipt int, fee int, clerk text, loaded_at timestamp);
  insert into desk.loans values (1, 'N', 7, 1, 'back', 50, 3, 'Cy', '2024-01-01'), (1, 'N', 7, 2, 'out', 51, 4, 'Di', '2024-01-01');
  create table desk.phones (owner text, kind text, place text, phone text);
  insert into desk.phones values ('A1', 'fixed', 'home', '1'), ('A1', 'fixed', 'work', '2');
  create table desk.genres (code text, label text, remark text, loaded_at timestamp);
  insert into desk.genres values ('SF', 'Science fiction', 'none', '2024-01-01')`;

const NO_GHOST = "rsrc not in ('SYSTEM', 'ERROR')";

const ROWS = {
  [`select card from "READER_H" where ${NO_GHOST} order by 1`]: [["A1"], ["B2"], ["C3"]],
  [`select a.card, b.card from "SPONSOR_L" l join "READER_H" a using (hk_reader_h)
    join "READER_H" b on b.hk_reader_h = l.hk_sponsor_h where l.${NO_GHOST} order by 1`]: [
    ["A1", "B2"],
    ["B2", "C3"],
  ],
  [`select card, branch, shelf, loan_turn, state from "LOAN_L" l join "READER_H" using (hk_reader_h)
    join "COPY_H" using (hk_copy_h) join "LOAN_S" using (hk_loan_l) where l.${NO_GHOST} order by 4`]: [
    ["A1", "N", "7", "1", "back"],
    ["A1", "N", "7", "2", "out"],
  ],
  [`select card, receipt, amount, clerk from "FEE_NL" l join "READER_H" using (hk_reader_h)
    join "FEE_NS" using (hk_fee_nl) where l.${NO_GHOST} order by 2`]: [
    ["A1", "50", "3", "Cy"],
    ["A1", "51", "4", "Di"],
  ],
  [`select kind, place, phone from "PHONE_MS" where ${NO_GHOST} order by 3`]: [
    ["fixed", "home", "1"],
    ["fixed", "work", "2"],
  ],
  [`select distinct reader_name, s.rsrc from "READER_BP" p join "READER_S_v1" s
    on s.hk_reader_h = p.hk_reader_s and s.ldts = p.ldts_reader_s where s.${NO_GHOST} order by 1`]: [
    ["Ann", "Readers' desk"],
    ["Bob", "Readers' desk"],
  ],
  [`select card from reader_es e join "READER_H" using (hk_reader_h) where e.${NO_GHOST} order by 1`]: [["A1"], ["B2"]],
  [`select code, label from "GENRE_R" join (select code from "GENRE_RH" where ${NO_GHOST}) h using (code)`]: [
    ["SF", "Science fiction"],
  ],
};

describeWith({ postgres: true, packages: ["datavault4dbt"] }, "a TurboVault workbook", () => {
  test("is imported, and loads the rows of its sources", async () => {
    const files = { "lending.xlsx": workbook(lending()) };
    const project = await Project.create({ adapter: "postgres", packages: ["datavault4dbt"], files });
    await project.database.execute([SOURCES]);
    await project.gen("import", "--from", "lending.xlsx", "--strict");
    await project.gen("sql", "--strict");
    await project.dbt("run");
    for (const [query, rows] of Object.entries(ROWS)) expect(await project.database.query(query), query).toEqual(rows);
  });
});
