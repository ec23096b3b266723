// plain_sql against AutomateDV on Postgres: the time that a stage, a hub, a link and a satellite take to load.
import { findPostgres } from "../../scripts/lib/postgres.mjs";
import { onEngine } from "../lib/engine.mjs";
import { onPostgres } from "../lib/warehouse-postgres.mjs";

export default (bench) => onEngine(bench, { needs: "Postgres", found: findPostgres(), run: onPostgres });
