import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { project, REPOSITORY } from "./support/cli.ts";

const manualPages = readdirSync(join(REPOSITORY, "docs"), { recursive: true })
  .filter((path) => path.endsWith(".md"))
  .map((path) => `docs/${path.replaceAll("\\", "/")}`);

function withoutCodeBlocks(page) {
  return readFileSync(join(REPOSITORY, page), "utf8").replace(/^ *```.*?^ *```/gms, "");
}

function relativeLinks(page) {
  const prose = withoutCodeBlocks(page).replace(/`[^`\n]*`/g, "");
  const targets = [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
  return targets.filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub makes from a page's headings. */
function anchors(page) {
  const headings = [...withoutCodeBlocks(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function resolves(link, page) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(REPOSITORY, target))) return false;
  return anchor === undefined || anchors(target).includes(anchor);
}

test.each(["README.md", "CONTRIBUTING.md", ...manualPages])("every relative link in %s resolves", (page) => {
  expect(relativeLinks(page).filter((link) => !resolves(link, page))).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const links = relativeLinks("README.md");
  expect(manualPages.filter((page) => !links.includes(page))).toEqual([]);
});

function firstBlock(page, language) {
  return readFileSync(join(REPOSITORY, page), "utf8").split(`\`\`\`${language}\n`)[1].split("```")[0];
}

const projectFrom = (page) =>
  project({ "models/dbtvault.yml": firstBlock(page, "yaml"), "models/raw_customers.sql": "select 1" });

test("the README's config gives the model beside it", async () => {
  const subject = projectFrom("README.md");
  expect((await subject.json("sql")).codes).toEqual([]);
  const withoutHeader = (text) => text.slice(text.indexOf("\n"));
  expect(withoutHeader(subject.read("models/hub_customer.sql"))).toBe(withoutHeader(firstBlock("README.md", "sql")));
});

test("the first config of its reference page is complete", async () => {
  expect((await projectFrom("docs/reference/config.md").json("validate")).codes).toEqual([]);
});
