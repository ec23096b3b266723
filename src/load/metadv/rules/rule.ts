import type { Code } from "../../../base/diagnostics/catalogue.ts";
import type { EntityModel } from "../../../vault/entities.ts";
import type { Finding } from "../../../vault/rule.ts";

/** A rule that reads a `metadv.yml` and nothing else, so that it can run before there is a vault. */
interface EntityRule {
  code: Code;
  check(model: EntityModel): Iterable<Finding>;
}

export function entityRule(code: Code, check: EntityRule["check"]): EntityRule {
  return { code, check };
}
