import { join } from "node:path";
import { Ajv } from "ajv";
import { load } from "js-yaml";
import { expect, test } from "vitest";
import { filesIn, REPOSITORY } from "../../support/cli.ts";

const schemas = Object.entries(filesIn(join(REPOSITORY, "schemas"))).map(([path, text]) => [path, JSON.parse(text)]);

test("the schema for editors takes every type, and tells the two packages' hubs apart from a mixture", () => {
  const ajv = new Ajv({ strict: false });
  for (const [path, schema] of schemas) ajv.addSchema(schema, path);
  const isValid = (models) => ajv.validate("dbtvault.json", { dbtvault: { models } });
  const files = filesIn(join(REPOSITORY, "test/fixtures/bikes/models"));
  const models = ["stage", "vault", "query"].flatMap((folder) => load(files[`${folder}/dbtvault.yml`]).dbtvault.models);
  expect(new Set(models.map((model) => model.model_type)).size).toBe(18);
  expect(models.filter((model) => !isValid([JSON.parse(JSON.stringify(model))]))).toEqual([]);
  const hub = (args) => [{ name: "a", model_type: "hub", dbtvault_arguments: args }];
  expect([{ src_pk: "a" }, { hashkey: "a" }, { src_pk: "a", hashkey: "a" }].map((args) => isValid(hub(args)))).toEqual([
    true,
    true,
    false,
  ]);
});

test("every key has a description", () => {
  const undescribed = (node) =>
    typeof node !== "object"
      ? []
      : [
          ...Object.keys(node.properties ?? {}).filter((key) => !node.properties[key].description),
          ...Object.values(node).flatMap(undescribed),
        ];
  expect(schemas.filter(([path]) => path.startsWith("datavault4dbt/")).flatMap(undescribed)).toEqual([]);
});
