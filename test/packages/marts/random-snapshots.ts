// Random deliveries for the star, and what its marts must then hold, worked out without SQL.
import fc from "fast-check";

export const SEED = Number(process.env.SEED ?? 1);

/** The days that each run stages. Some runs stage two, and on day 5 the CRM's snapshot is empty. */
export const RUNS = [[1], [2, 3], [4], [5], [6, 7]];

const moment = (day, hour) => `2024-01-${String(day).padStart(2, "0")} ${String(hour).padStart(2, "0")}:00:00`;

/** Snapshots of three tables that load at different times, and the CRM's changes as a feed. */
export function randomSnapshots(seed, size) {
  const numbers = fc.sample(fc.nat(999), { seed, numRuns: 400 * size, unbiased: true });
  const pick = (values) => values[numbers.pop() % values.length];
  const chance = (percent) => numbers.pop() % 100 < percent;
  const ids = Array.from({ length: size }, (_, index) => `c${index}`);
  const days = RUNS.flat();
  const tables = {
    crm: {
      hour: 6,
      keys: ids.slice(1).map((id) => ({ id })),
      values: { name: ["ann", "bo"], city: ["oslo", "rome", null] },
    },
    web: { hour: 9, keys: ids.map((id) => ({ id })), values: { email: ["a@x", "b@x", null] } },
    sales: {
      hour: 6,
      keys: ids.map((_, index) => ({ sale_no: `s${index}` })),
      values: {
        id: [...ids, "nobody", null],
        payer: [ids[1], ids[2]],
        amount: ["1", "2", "3"],
        sold_on: [null, ...[...days, 8].map((day) => moment(day, 0).slice(0, 10))],
      },
    },
  };
  const snapshots = Object.entries(tables).flatMap(([kind, { hour, keys, values }]) => {
    const columns = Object.entries(values);
    const rows = keys.map((key) => ({ ...key, ...Object.fromEntries(columns.map(([name, of]) => [name, pick(of)])) }));
    return days.flatMap((day) => {
      for (const row of rows) for (const [name, of] of columns) if (chance(25)) row[name] = pick(of);
      if ((kind === "crm" && day === 5) || (kind === "web" && day % 3 === 0)) return [];
      // The last row is always there, so that no snapshot is empty by chance.
      const present = rows.filter((row) => row === rows.at(-1) || chance(70)).map((row) => ({ ...row }));
      return [{ kind, day, at: moment(day, hour), rows: present }];
    });
  });
  return [...snapshots, ...feedOf(snapshots.filter(({ kind }) => kind === "crm"))];
}

function feedOf(snapshots) {
  return snapshots.map(({ day, at, rows }, index) => {
    const gone = (snapshots[index - 1]?.rows ?? []).filter(({ id }) => !rows.some((row) => row.id === id));
    const changes = [
      ...rows.map(({ id }) => ({ id, operation: "U" })),
      ...gone.map(({ id }) => ({ id, operation: "D" })),
    ];
    return { kind: "feed", day, at, rows: changes };
  });
}

const COLUMNS = ["id", "name", "city", "email", "operation", "sale_no", "payer", "amount", "sold_on"];

export function seedText(snapshots) {
  const lines = snapshots.flatMap(({ kind, day, at, rows }) =>
    rows.map((row) => [
      RUNS.findIndex((days) => days.includes(day)) + 1,
      kind,
      at,
      ...COLUMNS.map((name) => row[name] ?? ""),
    ]),
  );
  return [["run_no", "kind", "loaded_at", ...COLUMNS], ...lines].map((line) => `${line.join()}\n`).join("");
}

/** The rows of each mart after these snapshots. A fact names a dimension's row as `id` or `id valid_from`. */
export function expectedMarts(snapshots, { keepsNullKeys }) {
  const of = (kind) => snapshots.filter((snapshot) => snapshot.kind === kind);
  const upTo = (kind, time) => of(kind).filter(({ at }) => at <= time);
  const END = "9999";
  const rowOf = (kind, id, time) =>
    upTo(kind, time)
      .flatMap(({ rows }) => rows.filter((row) => row.id === id))
      .at(-1);
  const exists = (id, time) =>
    upTo("crm", time)
      .at(-1)
      ?.rows.some((row) => row.id === id) ?? false;
  const described = [...of("crm"), ...of("web")];
  const ids = [...new Set(described.flatMap(({ rows }) => rows.map(({ id }) => id)))];
  const times = described.map(({ at }) => at).sort();
  const valuesOf = (id, time) => ({
    name: null,
    city: null,
    email: null,
    ...rowOf("crm", id, time),
    ...rowOf("web", id, time),
    id,
  });

  /** `stateAt` gives what a row shows at a time, or undefined where there is no row. */
  const periods = (stateAt) =>
    ids.flatMap((id) => {
      const states = times.map((time) => ({ time, state: stateAt(id, time) }));
      const changes = states.filter(({ state }, i) => JSON.stringify(state) !== JSON.stringify(states[i - 1]?.state));
      return changes.flatMap(({ time, state }, i) => {
        const end = changes[i + 1]?.time ?? null;
        return state ? [{ ...state, valid_from: time, valid_to: end, is_current: String(end === null) }] : [];
      });
    });
  const history = periods((id, time) => (exists(id, time) ? valuesOf(id, time) : undefined));
  const cities = periods((id, time) => {
    const { city, email } = valuesOf(id, time);
    return rowOf("crm", id, time) || rowOf("web", id, time) ? { id, town: city, email } : undefined;
  });
  const now = ids.filter((id) => exists(id, END) || !rowOf("crm", id, END)).map((id) => valuesOf(id, END));
  const status = ids.flatMap((id) =>
    of("crm")
      .filter(({ at }, i, all) => exists(id, at) !== exists(id, all[i - 1]?.at ?? ""))
      .map(({ at }) => ({ id, is_active: String(exists(id, at)), at })),
  );

  const versionOf = (rows, id, time) => {
    const versions = rows.filter((row) => row.id === id);
    const version = versions.findLast(({ valid_from }) => valid_from <= time) ?? versions[0];
    return version ? `${id} ${version.valid_from}` : null;
  };
  const isSame = (a, b) => a.sale_no === b.sale_no && a.id === b.id && a.payer === b.payer;
  const sales = of("sales")
    .at(-1)
    .rows.filter(({ id }) => keepsNullKeys || id !== null);
  const firstLoad = (sale) => of("sales").find(({ rows }) => rows.some((row) => isSame(row, sale))).at;
  const measures = ({ sale_no, amount, sold_on }) => ({ sale_no, amount, sold_on });
  const fact = sales.map((sale) => {
    const time = sale.sold_on ? `${sale.sold_on} 00:00:00` : firstLoad(sale);
    return { ...measures(sale), buyer: versionOf(history, sale.id, time), payer: versionOf(history, sale.payer, time) };
  });
  const fact_loaded = sales.map((sale) => ({
    ...measures(sale),
    buyer: now.find(({ id }) => id === sale.id)?.id ?? null,
    payer: versionOf(cities, sale.payer, firstLoad(sale)),
  }));
  return { now, history, cities, status, status_feed: status, fact, fact_loaded };
}
