// `npm start`: builds dbtv-gen and runs its main job on the example.
import { installNodePackages } from "./lib/node-packages.mjs";
import { main, node } from "./lib/run.mjs";

const EXAMPLE = "example-dbt-project";

function step(purpose, command) {
  console.log(`\n${purpose}\n$ dbtv-gen ${command} --project-path ${EXAMPLE}`);
  node(["dist/cli.js", command, "--project-path", EXAMPLE]);
}

await main(() => {
  installNodePackages();
  node(["scripts/build.mjs"]);
  step("Write a dbt model for each entry of the example's dbtvault.yml files.", "sql");
  step("Write their columns, keys and relationships to schema.yml.", "docs");
  console.log(`\nThe models are in ${EXAMPLE}/models. Edit a dbtvault.yml there and run npm start again.`);
});
