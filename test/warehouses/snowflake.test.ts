import { describeAudits } from "./support/audits.ts";
import { describeBikes } from "./support/bikes.ts";
import { describeEngine } from "./support/engine.ts";
import { describeShop } from "./support/shop.ts";
import { describeStar } from "./support/star.ts";

describeEngine("snowflake");
describeShop("snowflake", [
  "CUSTOMER_HK BINARY",
  "CUSTOMER_ID TEXT",
  "LOAD_DATETIME TIMESTAMP_NTZ",
  "RECORD_SOURCE TEXT",
]);
describeBikes("snowflake", ["hk_member TEXT", "member_id TEXT", "ldts TIMESTAMP_TZ", "rsrc TEXT"]);
describeAudits("snowflake");
describeStar("snowflake");
