import { describeAudits } from "./support/audits.ts";
import { describeEngine } from "./support/engine.ts";
import { describeShop } from "./support/shop.ts";
import { describeStar } from "./support/star.ts";

describeEngine("bigquery");
describeShop("bigquery");
describeAudits("bigquery");
describeStar("bigquery");
