import { describePlainSql } from "./support/plain-sql.ts";

describePlainSql("snowflake");
