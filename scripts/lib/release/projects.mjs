// The projects that are recorded. Each has:
//   from     a folder of the release's checkout, or with `inputs/` one of test/fixtures/released
//   copies   further files of the checkout, by their path in the project
//   files    further files, with their text
//   setUp    command lines that are run once, as a user would
//   writes   command lines that write the generated files, and that a user runs again after an upgrade
//   probes   command lines whose exit code, diagnostic codes and JSON keys are recorded, each after an optional edit

const installed = (name, version) => ({
  [`dbt_packages/${name}/dbt_project.yml`]: `name: ${name}\nversion: ${version}\n`,
});

const AUTOMATE_DV = installed("automate_dv", "0.11.5");
const CLUB_TABLES = { "club.csv": "test/fixtures/sources/club.csv" };
const FERRY_CONFIG = "models/dbtvault.yml";
const STRICT = [{ line: "validate --strict" }, { line: "sql --strict" }, { line: "docs --strict" }];

export const PROJECTS = {
  shop: {
    from: "example-dbt-project",
    files: AUTOMATE_DV,
    writes: ["sql", "docs"],
    probes: [...STRICT, { line: "debug" }, { line: `docs --args {"model_names":["hub_order"]}` }],
  },
  bikes: {
    from: "test/fixtures/bikes",
    files: installed("datavault4dbt", "2.0.0"),
    writes: ["sql", "docs", "rehash"],
    probes: [...STRICT, { line: "rehash --strict" }, { line: "rehash --select lnk_home" }],
  },
  ferry: {
    from: "inputs/ferry",
    writes: ["sql", "docs", "erd --output vault.dbml", "erd --output vault.mmd"],
    probes: [
      ...STRICT,
      { line: "erd" },
      { line: "debug" },
      { line: "rehash" },
      { line: "sql --select nothing" },
      { line: "sql --no-such-flag" },
      { line: "sql --help" },
      { line: "validate --format github", edit: [FERRY_CONFIG, "src_nk: ticket_no", "src_kn: ticket_no"] },
      { line: "debug", edit: [FERRY_CONFIG, "src_nk: ticket_no", "src_kn: ticket_no"] },
      { line: "sql --check", edit: [FERRY_CONFIG, "src_nk: ticket_no", "src_nk: [ticket_no, pier]"] },
      { line: "sql", edit: ["models/hub_ticket.sql", "ticket_no", "ticket_number"] },
      { line: "sql --strict", edit: ["models/hub_ticket.sql", "ticket_no", "ticket_number"] },
      { line: "diff --fail-on breaking", edit: [FERRY_CONFIG, "ticket_hk: ticket_no", "ticket_hk: [ticket_no, pier]"] },
      { line: "diff no-such-ref" },
    ],
  },
  metadv: {
    from: "test/fixtures/metadv",
    files: AUTOMATE_DV,
    writes: ["sql", "docs"],
    probes: STRICT,
  },
  imported: {
    from: "inputs/hand-written",
    files: { ...AUTOMATE_DV, ".dbtignore": "dbtvault.yml\n" },
    setUp: ["import --select models/first", "sql --overwrite"],
    writes: ["sql", "docs"],
    probes: [...STRICT, { line: "import" }],
  },
  drafted: {
    copies: CLUB_TABLES,
    files: { "dbt_project.yml": "name: club\nprofile: club\n" },
    setUp: ["init --from club.csv --package plain_sql"],
    writes: ["init", "sql", "docs"],
    probes: [...STRICT, { line: "init" }, { line: "init --from club.csv" }],
  },
  rendered: {
    copies: CLUB_TABLES,
    files: { ...AUTOMATE_DV, "dbt_project.yml": "name: club\nprofile: club\n" },
    writes: ["ddl", "typescript", "pinia"].map((pack) => `render ${pack} --from club.csv --output ${pack}`),
    probes: [{ line: "render ddl --from club.csv --output new --dialect postgres" }, { line: "init --from club.csv" }],
  },
};
