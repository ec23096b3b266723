import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { project } from "../../support/cli.ts";
import { lending } from "../../support/lending.ts";
import { errorCell, struckCell, UNCALCULATED, workbook } from "../../support/workbook.ts";

const IMPORT = ["import", "--from", "lending.xlsx"];
const profile = (type) => `demo: { target: t, outputs: { t: { type: ${type} } } }`;

/** The lending workbook with other values in some cells, such as `{ "pit!D2": "S1" }`. */
function changed(cells = {}) {
  const sheets = lending();
  for (const [address, value] of Object.entries(cells)) {
    const [, sheet, column, row] = /(.*)!(.)(\d+)/.exec(address);
    sheets[sheet][row - 1] ??= [];
    sheets[sheet][row - 1][column.charCodeAt(0) - 65] = value;
  }
  return sheets;
}

function projectWith(sheets, files = {}) {
  return project({
    "dbt_packages/datavault4dbt/dbt_project.yml": "name: datavault4dbt\nversion: 2.0.0\n",
    "profiles.yml": profile("postgres"),
    "lending.xlsx": workbook(sheets),
    ...files,
  });
}

async function imported(sheets = lending(), files = {}) {
  const folder = projectWith(sheets, files);
  const result = await folder.json(...IMPORT);
  const configs = Object.entries(folder.files()).filter(([path]) => /^models\/lending.*dbtvault\.yml$/.test(path));
  const models = configs.flatMap(([, text]) => load(text).dbtvault.models);
  const args = Object.fromEntries(models.map((model) => [model.name, model.dbtvault_arguments]));
  const left = result.left?.map(({ name, sheet, cell, reason }) => `${sheet}!${cell} ${name}: ${reason}`);
  return { ...result, folder, args, left };
}

describe("the models", () => {
  test("have the workbook's names, and generate without a warning", async () => {
    const { folder, imported: models, left } = await imported();
    const named = models.filter(({ type }) => type !== "stage").map(({ name, type }) => `${name} ${type}`);
    expect(named.sort().join(", ")).toBe(
      "COPY_H hub, FEE_NL nh_link, FEE_NS nh_sat, GENRE_R ref_table, GENRE_RH ref_hub, GENRE_RS ref_sat_v0, " +
        "GENRE_RS_v1 ref_sat_v1, LOAN_L link, LOAN_S sat_v0, LOAN_S_v1 sat_v1, PHONE_MS ma_sat_v0, PHONE_MS_v1 ma_sat_v1, " +
        "READER_BP pit, READER_H hub, READER_S sat_v0, READER_S_v1 sat_v1, SPONSOR_L link, reader_es eff_sat_v0, " +
        "reader_ts rec_track_sat, snap_v0 control_snap_v0, snap_v1 control_snap_v1",
    );
    expect(left).toEqual([]);
    expect(folder.read("models/lending/control/dbtvault.yml")).toContain("# Guess: no sheet describes snap_v1");
    expect((await folder.json("sql", "--strict")).code).toBe(0);
    expect(folder.has("models/lending/stock/COPY_H.sql")).toBe(true);
  });

  test("hash prejoined and composite keys in their sort order, and keep every multi-active key", async () => {
    const { args } = await imported();
    expect(args.stg_loans.hashed_columns).toMatchObject({
      HK_READER_H: ["reader_card"],
      HK_COPY_H: ["at_branch", "at_shelf"],
      HK_LOAN_L: ["reader_card", "at_branch", "at_shelf", "turn"],
    });
    expect(args.LOAN_L.additional_columns).toEqual(["loan_turn"]);
    expect(args.stg_readers.hashed_columns.hd_READER_S.columns).toEqual(["reader_name", "town"]);
    expect(args.stg_phone_ms.multi_active_config.multi_active_key).toEqual(["kind", "place"]);
    expect(args.stg_phones.multi_active_config).toBeUndefined();
  });

  test("get a stage of their own where one name has two meanings", async () => {
    const { args } = await imported(changed({ "standard_satellite!F3": "sponsor" }));
    expect(args.stg_reader_h.hashed_columns.HK_READER_H).toEqual(["sponsor"]);
    expect(args[args.READER_S.source_model].derived_columns).toEqual({ sponsor: "full_name" });
    expect(args[args.SPONSOR_L.source_models[0].name].derived_columns).toBeUndefined();
  });

  test("join by several columns where rows extract the same one", async () => {
    const sheets = lending();
    sheets.standard_link.push(Object.assign([...sheets.standard_link[3]], { 3: "at_branch", 9: "branch" }));
    const { args } = await imported(sheets);
    expect(args[args.LOAN_L.source_models[0].name].prejoined_columns).toMatchObject([
      { this_column_name: ["reader_id", "at_branch"], ref_column_name: ["id", "branch"] },
    ]);
  });

  test("keep a load date column that a satellite stores too", async () => {
    const { args } = await imported(changed({ "standard_satellite!D2": "loaded_at" }));
    expect(args.stg_readers.ldts).toBe("(loaded_at)");
  });

  test("ignore the root config's prefixes and load date name, and use a snapshot model that exists", async () => {
    const {
      folder,
      imported: models,
      args,
    } = await imported(lending(), {
      "dbtvault.yml": "dbtvault: { defaults: { use_prefix: true, arguments: { src_ldts: LOADED } } }",
      "models/SNAP_V1.sql": "select 1",
      "models/stg_loans.sql": "select 1",
    });
    expect(models.map(({ name }) => name)).toEqual(expect.arrayContaining(["COPY_H", "stg_desk_loans"]));
    expect([args.READER_BP.snapshot_relation, args.snap_v0]).toEqual(["SNAP_V1", undefined]);
    await folder.run("sql");
    expect(folder.read("models/lending/stock/COPY_H.sql")).toContain('src_ldts="ldts"');
  });

  test.each([
    ["postgres", "!it''s {{ '{{' }} x }}", undefined],
    ["snowflake", "!it\\'s {{ '{{' }} x }}", "Loans"],
  ])(
    "keep a cell's text as text on %s, and give links an rsrc_static where it works",
    async (adapter, rsrc, pattern) => {
      const { args, codes } = await imported(changed({ "source_data!E3": "!it's {{ x }}" }), {
        "profiles.yml": profile(adapter),
      });
      expect([args.stg_copies.rsrc, args.LOAN_L.source_models[0].rsrc_static]).toEqual([rsrc, pattern]);
      expect(codes).toContain("check-in-workbook");
    },
  );
});

test("a workbook as people keep it gives the same models", async () => {
  const untidy = Object.entries(lending()).map(([name, [header, ...body]]) => {
    const carried = (row, i) =>
      row.map((cell, at) => (at < 2 && name !== "source_data" && body[i - 1]?.[0] === row[0] ? null : String(cell)));
    const rows = [
      ["Our vault"],
      [],
      header.map((text) => `${text.toUpperCase().replaceAll("_", " ")} `),
      ...body.map(carried),
    ];
    return [name.replace("_", " ").toUpperCase(), { rows, hidden: name === "pit", hiddenRows: [4] }];
  });
  const result = await imported(Object.fromEntries(untidy.reverse()));
  expect(result.args).toEqual((await imported()).args);
  expect(result.codes).toContain("hidden-in-workbook");
});

test.each([
  ["standard_satellite!E4", "L9", "standard_satellite!E4 LOAN_S: the workbook has no hub or link L9"],
  ["standard_satellite!D4", "a; drop table b", '!D4 LOAN_S: "a; drop table b" is not the name of a column'],
  ["standard_satellite!D4", errorCell("#REF!"), "!D4 LOAN_S: Source_Column_Physical_Name is the error #REF!"],
  ["standard_satellite!G4", UNCALCULATED, "!G4 LOAN_S: Target_Column_Sort_Order is a formula that was saved without"],
  ["standard_satellite!B4", "../x", '!B4 ../x: "../x" cannot be a model\'s name'],
  ["standard_satellite!B4", "COPY_H", "!B4 COPY_H: the sheet standard_hub has a model of this name too"],
  ["standard_satellite!C4", "SRC5", "!C4 LOAN_S: no row says which columns of SRC5 hold the key of LOAN_L"],
  ["standard_satellite!C3", "SRC2", "!C3 READER_S: Source_Table_Identifier is SRC2 here, but SRC1 in C2"],
  [
    "standard_satellite!F2",
    "reader_name",
    "READER_S: reader_name would be both a copy of full_name and a copy of town",
  ],
  ["standard_hub!H4", 1, "standard_satellite!C2 READER_S: SRC1 holds the key of READER_H in several roles"],
  ["standard_hub!C5", "SRC9", "standard_link!E6 LOAN_L: it needs COPY_H, which is not imported"],
  [
    "standard_link!F5",
    "HK_SHELF",
    "LOAN_L: HK_COPY_H is made of 1 column, but the key of COPY_H consists of branch and shelf",
  ],
  ["standard_link!K4", null, "!K4 LOAN_L: Prejoin_Extraction_Column_Name is empty"],
  ["pit!D2", "S1; S2", "pit!D2 READER_BP: LOAN_S is a satellite of LOAN_L, not of READER_H"],
  ["ref_table!G2", "lastest", "!G2 GENRE_R: lastest is not a kind of history"],
  ["pit!J2", "ask Ann", "pit!J2 A column: it has no header"],
  ["standard_hub!I9", 0, "standard_hub!I9 Row 9: it is only a remark"],
  ["pit!A3", "more to come", "pit!A3 Row 3: it is only a remark"],
])("lists what it leaves out, with %s as %j", async (address, value, line) => {
  const { left, args, code } = await imported(changed({ [address]: value }));
  expect(left).toContainEqual(expect.stringContaining(line));
  expect([code, args.FEE_NL.payload]).toEqual([0, ["receipt", "amount"]]);
});

test("warns of a sheet with mappings under an unknown name, and only notes any other", async () => {
  const { pit, ...others } = lending();
  const { diagnostics } = await imported({ ...others, snapshots: pit, Readme: [["Hello"]] });
  const levels = diagnostics
    .filter(({ message }) => message.startsWith("The sheet"))
    .map(({ sheet, severity }) => [sheet, severity]);
  expect(levels).toEqual([
    ["Readme", "note"],
    ["snapshots", "warning"],
  ]);
});

test.each([
  ["standard_hub!C1", "Source", "A1", "The header lacks Source_Table_Identifier."],
  ["standard_hub!F1", "Target_Colum_Sort_Order", "F1", "looks like a misspelt Target_Column_Sort_Order."],
  ["standard_hub!B3", "READR_H", "A3", "H1 is READR_H here, but READER_H in B2."],
  ["standard_hub!B3", errorCell("#N/A"), "B3", "Target_Hub_Table_Physical_Name is the error #N/A."],
  ["source_data!A3", "src1", "A3", "src1 is also in A2."],
])("writes nothing with %s as %j", async (address, value, cell, message) => {
  const { diagnostics, folder, code } = await imported(changed({ [address]: value }));
  expect(diagnostics).toMatchObject([
    { sheet: address.split("!")[0], cell, message: expect.stringContaining(message) },
  ]);
  expect([code, folder.has("models")]).toEqual([1, false]);
});

test("declares the sources with their database, and warns of a name that may hold a schema", async () => {
  const cells = {
    "source_data!H1": "Source_Database_Name",
    "source_data!H6": "RAW",
    "source_data!D6": "a.b",
    "source_data!B3": "DESK",
  };
  const { folder, diagnostics } = await imported(changed(cells));
  const [usual, other] = load(folder.read("models/lending/sources.yml")).sources;
  expect(usual.tables.map(({ name }) => name)).toEqual(["readers", "copies", "loans", "phones"]);
  expect(other).toMatchObject({ database: "RAW", schema: "desk", tables: [{ identifier: "a.b" }] });
  expect(diagnostics).toContainEqual(expect.objectContaining({ code: "check-in-workbook", cell: "D6" }));
});

test("the rules check the models, and a finding names the cell", async () => {
  const { diagnostics } = await imported(changed({ "pit!F2": "is_activ" }));
  expect(diagnostics).toContainEqual(
    expect.objectContaining({
      code: "missing-column",
      hint: expect.stringContaining("READER_BP comes from lending.xlsx:pit!B2."),
    }),
  );
});

describe("the files", () => {
  test("are not written by --dry-run or --check, and a second run changes none", async () => {
    const folder = projectWith(lending());
    const before = folder.files();
    expect((await folder.run(...IMPORT, "--dry-run")).stdout).toContain("created models/lending/sources.yml");
    expect((await folder.json(...IMPORT, "--check")).codes).toContain("out-of-date");
    expect(folder.files()).toEqual(before);
    await folder.run(...IMPORT);
    await folder.run("sql");
    expect((await folder.json(...IMPORT, "--check", "--strict")).code).toBe(0);
  });

  test("are replaced only under --overwrite, once edited", async () => {
    const { folder } = await imported();
    const path = "models/lending/stages/dbtvault.yml";
    folder.edit(path, "(current_timestamp)", "now()");
    expect((await folder.json(...IMPORT)).actions[path]).toBe("kept");
    expect(folder.read(path)).toContain("now()");
    expect((await folder.json(...IMPORT, "--overwrite")).actions[path]).toBe("updated");
  });

  test("of a group that is gone are reported, and kept", async () => {
    const { folder } = await imported();
    folder.write({ "lending.xlsx": workbook(changed({ "standard_hub!K5": "Shelves" })) });
    const { diagnostics } = await folder.json(...IMPORT, "--overwrite");
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ code: "orphaned-file", file: "models/lending/stock/dbtvault.yml" }),
    );
    expect(folder.has("models/lending/stock/dbtvault.yml")).toBe(true);
  });

  test("go beside a folder of the same name that is a person's", async () => {
    const folder = projectWith(lending(), { "models/lending/sources.yml": "sources: []\n" });
    const { actions } = await folder.json(...IMPORT, "--overwrite");
    expect(actions["models/lending_imported/sources.yml"]).toBe("created");
    expect(folder.read("models/lending/sources.yml")).toBe("sources: []\n");
  });
});

test("refuses flags and files that are for something else", async () => {
  const folder = projectWith(lending(), { "d.xlsx": workbook({ S: [["TABLE_NAME"]] }), "d.xls": "a,b" });
  expect((await folder.run(...IMPORT, "--select", "x")).code).toBe(2);
  expect((await folder.run(...IMPORT, "--package", "automate_dv")).code).toBe(2);
  expect((await folder.run("import", "--from", "d.xlsx")).stderr).toContain("use dbtv-gen init --from");
  expect((await folder.run("import", "--from", "d.xls")).stderr).toContain("is not an .xlsx workbook");
  expect((await folder.run("init", "--from", "lending.xlsx")).stderr).toContain("dbtv-gen import --from");
});

test("a mapping that is struck through is imported, with a warning at its cell", async () => {
  const cell = struckCell(lending().standard_satellite[1][0]);
  const { diagnostics } = await imported(changed({ "standard_satellite!A2": cell }));
  expect(diagnostics.filter(({ severity }) => severity === "warning")).toMatchObject([
    { code: "check-in-workbook", sheet: "standard_satellite", cell: "A2" },
  ]);
});

test("a source of the project is not reused if it is in another schema", async () => {
  const { source_model: read } = (await imported()).args.stg_readers;
  const [[source, table]] = Object.entries(read);
  const outcome = async (schema) => {
    const sources = `sources: [{ name: ${source}, schema: "${schema}", tables: [{ name: ${table} }] }]`;
    const { args, codes } = await imported(lending(), { "models/sources.yml": sources });
    return { isReused: source in args.stg_readers.source_model, isNoted: codes.includes("unsure-source") };
  };
  expect(await outcome("archive")).toEqual({ isReused: false, isNoted: true });
  expect(await outcome(source.toUpperCase())).toEqual({ isReused: true, isNoted: false });
  expect(await outcome("{{ target.schema }}")).toEqual({ isReused: true, isNoted: false });
});
