import { describe, expect, test } from "vitest";
import { FILE, library } from "../../load/metadv/support.ts";
import { compare } from "./support.ts";

const NAME = "        - { name: nm,";

describe.each(["automate_dv", "datavault4dbt", "plain_sql"])("a metadv.yml for %s", (name) => {
  const edited = (from, to) => {
    const [old, now] = [library(`package: ${name}`), library(`package: ${name}`)];
    now.edit(FILE, from, to);
    return compare(old.root, now.root);
  };

  test("an added attribute alters its satellite", async () => {
    const { verdicts, said } = await edited(
      NAME,
      `        - { name: town, target: [{ attribute_of: reader }] }\n${NAME}`,
    );
    expect(verdicts).toEqual({ sat_reader__raw_readers: "migration" });
    expect(said("sat_reader__raw_readers")).toContain("It gains town.");
  });

  test("another key column breaks the hub and the satellite", async () => {
    const { verdicts, said } = await edited(
      "name: card_no, target: [{ target_name: reader",
      "name: email, target: [{ target_name: reader",
    );
    expect(verdicts).toEqual({ hub_reader: "breaking", sat_reader__raw_readers: "breaking" });
    expect(said("hub_reader")).toContain("card_no becomes email");
  });

  test("a description is safe", async () => {
    const { verdicts, said } = await edited("Someone with a library card.", "A borrower.");
    expect(verdicts).toEqual({});
    expect(said("hub_reader")).toContain("description");
  });
});
