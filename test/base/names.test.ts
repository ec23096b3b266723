import { expect, test } from "vitest";
import { wordsOf } from "../../src/base/names.ts";

test.each(["OrderLineID", "ORDER LINE-ID", "ORDER_LINE_ID", "_order__line_id_"])("the words of %s", (name) => {
  expect(wordsOf(name)).toEqual(["order", "line", "id"]);
});
