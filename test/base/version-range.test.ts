import { expect, test } from "vitest";
import { newestAllowed } from "../../src/base/version-range.ts";

test.each([
  [[">=1.7.0", "<1.10.0"], "1.9.x"],
  [[">=1.0.0,<2.0.0"], "1.x"],
  [["<0.12.0", "<=0.11.2"], "0.11.2"],
  [["<0.11.3"], "0.11.2"],
  [["==1.8.4"], "1.8.4"],
  [[">=1.0.0"], undefined],
])("the newest version of %j is %s", (bounds, newest) => {
  expect(newestAllowed(bounds)).toBe(newest);
});
