// The round trip on the dump that scripts/round-trip.mjs names. It is no part of `npm test`.
import { expect, test } from "vitest";
import { describeWith, Project, run, succeeded } from "../index.ts";
import { PACKAGES, RoundTrip } from "./round-trip.ts";
import { describe, UNCHECKED } from "./source.ts";

const { DUMP, SEED = "1", ROWS = "200", FLAGS = "", LAST = "build" } = process.env;

/** Gives the dump's schemas. Its `public` gets another name, because the vault is built there. */
async function restore({ database }: Project): Promise<string[]> {
  const { host, port, user, dbname } = database.output;
  const args = ["--quiet", "--no-psqlrc", "--file", DUMP, `postgresql://${user}@${host}:${port}/${dbname}`];
  succeeded("psql", await run("psql", args));
  const [, , { rows }] = await database.execute([
    "alter schema public rename to origin",
    "create schema public",
    "select distinct schemaname from pg_tables where schemaname not in ('pg_catalog', 'information_schema')",
  ]);
  const schemas = rows.flat();
  const { tables } = await describe(database, schemas);
  const trim = ({ sql, keys: [key] }) => {
    const columns = key.map((name) => `"${name}"`);
    return `delete from ${sql} where (${columns}) in (select ${columns} from ${sql} order by ${columns} offset ${Number(ROWS)})`;
  };
  await database.execute([UNCHECKED, ...tables.map(trim)]);
  return schemas;
}

for (const [name, packages] of Object.entries(PACKAGES)) {
  describeWith({ postgres: true, packages }, name, () => {
    test("gives every table back as of four loads, and of one more after a change of columns", async () => {
      const project = await Project.create({ adapter: "postgres", packages });
      Object.assign(project.env, { DBT_LOG_LEVEL_FILE: "none", DBT_WRITE_JSON: "false" });
      const trip = new RoundTrip(project, { schemas: await restore(project), seed: Number(SEED) });
      const { models } = await trip.init("--package", name, ...FLAGS.split(" ").filter(Boolean));
      await project.gen("sql", "--strict");
      for (const load of [1, 2, 3, 4]) {
        if (load > 1) await trip.changeRows();
        await trip.load("run");
      }
      await trip.expectEveryLoad();
      const change = trip.anySchemaChange();
      expect((await trip.changeSchema(change)).filter(({ code }) => code === "not-migrated")).toEqual([]);
      await trip.changeRows();
      if (LAST === "build") await project.gen("docs");
      const { stdout } = await trip.load(LAST);
      const rows = await trip.expectEveryLoad();
      console.log(
        `${name}: ${models.length} models, ${rows} rows compared, ${/PASS=.*/.exec(stdout)}\n${JSON.stringify(change)}`,
      );
    });
  });
}
