// plain_sql against AutomateDV on Spark: the time that a stage, a hub, a link and a satellite take to load.
import { hasJava } from "../../scripts/lib/warehouses.mjs";
import { onEngine } from "../lib/engine.mjs";
import { onSpark } from "../lib/warehouse-spark.mjs";

export default (bench) => onEngine(bench, { needs: "Java 17", found: hasJava(), run: onSpark });
