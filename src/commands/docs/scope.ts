import { memoized } from "../../base/collections.ts";
import type { OptionLayers } from "../../config/options.ts";
import { withHandWritten } from "../../load/hand-written/vault.ts";
import type { Workspace } from "../../load/workspace.ts";
import type { Model } from "../../vault/model.ts";

interface Scope {
  /** With the hand-written models. */
  whole: Workspace;
  /** The one to describe. Until a hand-written model is described, no entry depends on one. */
  workspace: Workspace;
  /** The models that are described or audited. */
  candidates: Model[];
}

/** `isAsked` is `--hand-written`. */
export function scopeOf(given: Workspace, isAsked = false): Scope {
  const configured = given.handWritten?.configured ?? given;
  const whole = withHandWritten(isAsked ? withDocsOption(configured) : configured);
  const describesHandWritten = whole.vault.models.some((model) => model.handWritten && isDescribed(model));
  const workspace = describesHandWritten ? whole : configured;
  const onlyAudited = whole.vault.models.filter((model) => !isDescribed(model) && model.options.audit !== undefined);
  return { whole, workspace, candidates: [...workspace.vault.models.filter(isDescribed), ...onlyAudited] };
}

export function isDescribed({ handWritten, options }: Model): boolean {
  return !handWritten || options.handWritten.docs === true;
}

/** A config that says `docs: false` still holds, or the next `sql` would remove the audits again. */
function withDocsOption(workspace: Workspace): Workspace {
  const withDocs = memoized((layers: OptionLayers) => {
    const merged = { ...layers.merged, hand_written: { docs: true, ...layers.merged.hand_written } };
    return { ...layers, merged };
  });
  return { ...workspace, defaultsIn: (folder) => withDocs(workspace.defaultsIn(folder)) };
}
