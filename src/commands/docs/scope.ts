import { memoized } from "../../base/collections.ts";
import type { OptionLayers } from "../../config/options.ts";
import { withHandWritten } from "../../load/hand-written/vault.ts";
import { type Workspace, withoutHandWritten } from "../../load/workspace.ts";
import type { Model } from "../../vault/model.ts";

interface Scope {
  /** With the hand-written models. */
  whole: Workspace;
  /** The workspace to describe. It has the hand-written models only if one of them is described. */
  workspace: Workspace;
  /** The models that are described or audited. */
  candidates: Model[];
}

/** `isAsked` is `--hand-written`. */
export function scopeOf(given: Workspace, isAsked = false): Scope {
  const configured = withoutHandWritten(given);
  const whole = withHandWritten(isAsked ? withDocsOption(configured) : configured);
  const describesHandWritten = whole.vault.models.some((model) => model.handWritten && isDescribed(model));
  const workspace = describesHandWritten ? whole : configured;
  const onlyAudited = whole.vault.models.filter((model) => !isDescribed(model) && model.options.audit !== undefined);
  return { whole, workspace, candidates: [...workspace.vault.models.filter(isDescribed), ...onlyAudited] };
}

export function isDescribed({ handWritten, options }: Model): boolean {
  return !handWritten || options.handWritten.docs === true;
}

/** Turns `hand_written.docs` on by default. A config's `docs: false` takes precedence, since the next `sql` follows it. */
function withDocsOption(workspace: Workspace): Workspace {
  const withDocs = memoized((layers: OptionLayers) => {
    const merged = { ...layers.merged, hand_written: { docs: true, ...layers.merged.hand_written } };
    return { ...layers, merged };
  });
  return { ...workspace, defaultsIn: (folder) => withDocs(workspace.defaultsIn(folder)) };
}
