import type { Rendering } from "../../output/template.ts";
import { jinjaLiteral, jinjaString } from "../../syntax/jinja/write.ts";
import { columnId, isSameColumn } from "../../syntax/sql/names.ts";
import { isMart } from "../../vault/kinds.ts";
import type { Column, Table } from "../../vault/table.ts";
import { portableName } from "../dialect/sql.ts";
import { existenceView } from "./existence.ts";
import type { Field } from "./fields.ts";
import type { Lookup, Mart } from "./plan.ts";
import { memberKeyOf, type Satellite, type Source } from "./sources.ts";
import { column, columnArgument, columnList, hasRealKey, Key, refTo, varString } from "./sql.ts";

/** With its longest suffix, a CTE's name must fit Postgres's 63 bytes. */
const SHORT_NAME = /^[a-z]\w{0,49}$/i;

export function renderMart(name: string, mart: Mart, table: Table): Rendering {
  return { template: mart.hasHistory ? "marts/history" : "marts/current", view: new MartSql(mart).view(name, table) };
}

export class MartSql {
  readonly #key: Key;

  constructor(private readonly mart: Mart) {
    this.#key = new Key(mart.parent.key.length);
  }

  /** The variables of the templates. */
  view(name: string, table: Table) {
    const { kind, parent, satellites, trackers, shown, others, lookups, surrogateKey } = this.mart;
    const key = this.#key;
    const outputs = shown.map(({ source, name: input, output }) => {
      const value = column(input, this.rowsOf(source));
      return output === input ? value : `${value} as ${portableName(output)}`;
    });
    return {
      what: jinjaString(`The ${kind} ${name}`),
      taken: others.length > 0 && jinjaLiteral(table.columns.map((each) => columnId(each.name))),
      lookedUp: others.map(({ source, except }) => ({
        variable: this.othersOf(source),
        relation: refTo(source.model),
        except: jinjaLiteral([...except], "    "),
        rows: this.rowsOf(source),
      })),
      key: key.list,
      parent: this.#parentView(parent),
      satellites: satellites.map((satellite, index) => this.#satelliteView(satellite, index + 1)),
      existence: existenceView(trackers, key),
      surrogateKey: surrogateKey && portableName(surrogateKey),
      outputs: outputs.join("\n    , "),
      lookups: lookups.map((lookup, index) => this.#lookupView(lookup, index + 1)),
      parentKey: key.of("parent_rows"),
      joinsDeleted: key.joins("deleted", "parent_rows"),
      joinsTimeline: key.joins("parent_rows", "timeline"),
      joinsFirsts: key.joins("firsts", "parent_rows"),
      hasSatellites: satellites.length > 0,
      firstsJoin: "left",
    };
  }

  #aliasOf(source: Source): string {
    if (source === this.mart.parent) return "parent";
    const { name } = source.model;
    const satellites: readonly Source[] = this.mart.satellites;
    const isUsable = SHORT_NAME.test(name) && name.toLowerCase() !== "parent";
    return isUsable ? name : `satellite_${satellites.indexOf(source) + 1}`;
  }

  /** The CTE from which the last select takes a source's columns. */
  rowsOf(source: Source): string {
    return `${this.#aliasOf(source)}_rows`;
  }

  /** The Jinja variable with the columns that only the warehouse knows. */
  othersOf(source: Source): string | undefined {
    return this.mart.others.some((others) => others.source === source) ? `${this.#aliasOf(source)}_columns` : undefined;
  }

  #namesUsedOf(source: Source): string[] {
    const { shown, lookups, moment } = this.mart;
    const names = [...shown, ...moment, ...lookups.flatMap(({ fields }) => fields)]
      .filter((field) => field.source === source)
      .map(({ name }) => name);
    return names.filter((name, index) => names.findIndex((other) => isSameColumn(name, other)) === index);
  }

  #sourceView(source: Source) {
    return {
      relation: refTo(source.model),
      selectKey: this.#key.from(source.key),
      keyColumns: columnList(source.key),
      loadDate: source.loadDate && column(source.loadDate),
      columns: this.#namesUsedOf(source).map((name) => ({ sql: column(name) })),
      others: this.othersOf(source),
    };
  }

  #parentView(parent: Source) {
    const { table } = parent.model;
    // These loads let a key in twice if one run stages it with two payloads.
    const mayRepeat = table.kind === "reference" || (table.kind === "link" && parent.columns.some(isPayload));
    const conditions = [...realRows(parent), ...(table.period ? [column(table.period.isCurrent)] : [])];
    return {
      ...this.#sourceView(parent),
      keyText: this.mart.surrogateKey && parent.key.map((name) => columnArgument(name)).join(", "),
      firstBy: mayRepeat && this.mart.kind === "dimension" && columnList([parent.loadDate ?? parent.key].flat()),
      filter: conditions.join(" and "),
    };
  }

  #satelliteView(satellite: Satellite, number: number) {
    const { columns, loadDate } = satellite;
    const inRole = (role: Column["role"]) => columns.filter((each) => each.role === role).map(({ name }) => name);
    const effective = inRole("effective-date").filter((name) => name !== loadDate);
    // Rows that share a load date are taken in the same order by every run.
    const order = [loadDate, ...effective, ...inRole("hashdiff")].map((name) => column(name));
    const alias = this.#aliasOf(satellite);
    const rows = this.rowsOf(satellite);
    return {
      ...this.#sourceView(satellite),
      number,
      isLater: number > 1,
      alias,
      oldestFirst: order.join(", "),
      newestFirst: order.map((sql) => `${sql} desc`).join(", "),
      compared: this.#namesUsedOf(satellite)
        .map((name) => columnArgument(name))
        .join(", "),
      joinsParent: this.#key.joins(rows, "parent_rows"),
      joinsVersion: this.#key.joins(rows, "timeline"),
      versions: this.mart.satellites.map((other) => (other === satellite ? "dbtv_version" : "0")).join(", "),
    };
  }

  #lookupView({ fields, dimension, output }: Lookup, number: number) {
    const {
      period,
      key: [surrogate = ""],
    } = dimension.table;
    const memberKey = memberKeyOf(dimension.table);
    const key = new Key(memberKey.length);
    const alias = `dimension_${number}`;
    const instantOf = ({ source, name }: Field) => `{{ dbtv_instant(${columnArgument(name, this.rowsOf(source))}) }}`;
    const instants = this.mart.moment.map(instantOf);
    return {
      alias,
      relation: refTo(dimension),
      selectKey: key.from(memberKey),
      keyColumns: columnList(memberKey),
      surrogate: column(surrogate),
      output: portableName(output),
      isMember: fields
        .map(({ source, name }, index) => `${alias}.${key.names[index]} = ${column(name, this.rowsOf(source))}`)
        .join(" and "),
      validFrom: period && `{{ dbtv_instant(${columnArgument(period.from)}) }}`,
      moment: instants.length > 1 ? `coalesce(${instants.join(", ")})` : instants[0],
    };
  }
}

const isPayload = ({ role }: Column) => role === "payload";

/** A ghost record has a hash key of its own. Reference data has no hash key, so its ghosts are known by their record source. */
function realRows({ model: { table }, key, columns }: Source): string[] {
  if (!table.nullKeysAreGhosts || isMart(table)) return [];
  if (table.kind !== "reference") return [hasRealKey(key)];
  const source = columns.find(({ role }) => role === "record-source");
  const ghosts = Object.values(table.ghostSources ?? {}).map((name) => `{{ dbtv_string(${varString(name)}) }}`);
  const present = key.map((name) => `${column(name)} is not null`);
  return source ? [...present, `coalesce(${column(source.name)}, '') not in (${ghosts.join(", ")})`] : present;
}
