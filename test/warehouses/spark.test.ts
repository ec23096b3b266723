import { describeAudits } from "./support/audits.ts";
import { describeBikes } from "./support/bikes.ts";
import { describeEngine } from "./support/engine.ts";
import { describeShop } from "./support/shop.ts";
import { describeStar } from "./support/star.ts";

describeEngine("spark");
describeEngine("spark-delta");
describeShop("spark-delta", [
  "CUSTOMER_HK string",
  "CUSTOMER_ID string",
  "LOAD_DATETIME timestamp",
  "RECORD_SOURCE string",
]);
describeBikes("spark-delta", ["hk_member string", "member_id string", "ldts timestamp", "rsrc string"]);
describeAudits("spark");
describeStar("spark");
