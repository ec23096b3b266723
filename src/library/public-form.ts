import type { Diagnostic } from "../base/diagnostics/diagnostic.ts";
import { inReadingOrder } from "../base/diagnostics/order.ts";
import type { Place } from "../base/diagnostics/place.ts";
import type { UnreadModel, Workspace } from "../load/workspace.ts";
import type { Plan } from "../output/plan.ts";
import { withHeader } from "../syntax/header.ts";
import type { Model } from "../vault/model.ts";
import type { RuleContext } from "../vault/rule.ts";
import type * as Api from "./api.js";

// A user's rule is given the built-in rules' own objects. This compiles only while they have all that is promised.
((context: RuleContext) => context) satisfies (context: RuleContext) => Api.RuleContext;

/** Copies with the promised keys alone, so that nobody comes to rely on the others. */
export function publicProject({ project: { name, root }, vault }: Workspace, whole: Workspace): Api.Project {
  const handWritten = publicVault(whole.vault.models.filter((model) => model.handWritten));
  const unread = whole.handWritten?.unread.map(publicUnread) ?? [];
  return { name, root, vault: publicVault(vault.models), handWritten: { ...handWritten, unread } };
}

function publicVault(given: readonly Model[]): Api.Vault {
  const models = given.map(publicModel);
  return { models, byName: new Map(models.map((model) => [model.name, model])) };
}

/** For the library and for `--json`. */
export function publicUnread({ name, path, location, reason }: UnreadModel): Api.UnreadModel {
  return { name, path, line: location.line ?? 1, reason };
}

function publicModel(model: Model): Api.Model {
  const { name, type, path, configFile, description } = model;
  const { kind, key, grain, columns, inputs } = model.table;
  const table = {
    kind,
    key: [...key],
    grain: [...grain],
    columns: columns.map((column) => ({ name: column.name, role: column.role })),
    inputs: inputs.map((input) => ({ name: input.name, source: input.source })),
  };
  const [args, config] = JSON.parse(JSON.stringify([model.arguments, model.config]));
  const place = publicPlace(model.place);
  return { name, type, package: model.package, path, configFile, description, arguments: args, config, table, place };
}

function publicPlace(place: Place): Api.Place {
  return {
    at: (...path) => publicPlace(place.at(...path)),
    locate() {
      const { file, line, column } = place.locate();
      return { file, line, column };
    },
  };
}

export function publicPlan({ files }: Plan): Api.Plan {
  return {
    files: files.map((file) => ({ path: file.path, text: file.kind === "generated" ? withHeader(file) : file.text })),
  };
}

/** For the library and for `--json`. */
export function publicDiagnostics(diagnostics: readonly Diagnostic[]): Api.Diagnostic[] {
  return inReadingOrder(diagnostics).map(({ sourceLine: _, isLowered: __, ...rest }) => rest);
}
