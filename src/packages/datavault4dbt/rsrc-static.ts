import { NAME } from "./versions.ts";

/** With `rsrc_static`, some macros write a subquery without an alias, which Postgres accepts only from version 16. */
export function rsrcStaticMayFail(adapters: readonly string[]): boolean {
  return adapters.includes("postgres");
}

/** Why new links should go without `rsrc_static`, if they should. An unknown warehouse may be Postgres. */
export function reasonToOmitRsrcStatic(adapters: readonly string[]): string | undefined {
  if (adapters.length > 0 && !rsrcStaticMayFail(adapters)) return undefined;
  return `Links get no rsrc_static, because ${NAME} fails with it on Postgres 15. It only saves time.`;
}
