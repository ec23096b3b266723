import { lazy } from "../../../base/collections.ts";
import { isMapping, type Mapping, type Value } from "../../../base/value.ts";
import { editedModels, reachOf } from "../../../changes/reach.ts";
import type { Context } from "./actions/action.ts";
import { ADDITIONS, filledForm } from "./actions/index.ts";
import { previewOf } from "./preview.ts";
import type { Commands, EditRequest, Questions } from "./protocol.ts";
import { rawTablesOf } from "./raw-tables.ts";
import { Saves } from "./saves.ts";
import { BadRequest, type Routes } from "./server.ts";
import type { Session } from "./session.ts";
import { sourcesOf } from "./source-views.ts";
import { Views } from "./views.ts";

type Answers = { [Name in keyof Questions]: (query: URLSearchParams) => Promise<Questions[Name]> };
type Handlers = { [Name in keyof Commands]: (body: Mapping) => Promise<Commands[Name]["answer"]> };

export function routesOf(session: Session): Routes {
  const [views, saves] = [new Views(session), new Saves(session)];
  const prepare = () => session.later(async () => prepareForReview(await contextOf(session)));
  const answers: Answers = {
    state: async () => ({ ...(await views.diagram()), undo: saves.last, actions: ADDITIONS }),
    findings: () => views.findings().finally(prepare),
    model: (query) => views.model(query.get("name") ?? ""),
    changes: () => views.changes(),
    sources: async () => sourcesOf(session, await session.current()),
  };
  const handlers: Handlers = {
    async form(body) {
      const context = await contextOf(session);
      await prepareForReview(context);
      return (await filledForm(editIn(body), context)).view;
    },
    async preview(body) {
      const context = await contextOf(session);
      const { preview, pending } = await previewOf(await filledForm(editIn(body), context), context, session);
      return { ...preview, id: pending && saves.offer(pending) };
    },
    save: (body) => saves.save(idIn(body), body.migrate === true),
    undo: (body) => saves.undo(idIn(body)),
  };
  const inTurn = <Given>(routes: Record<string, (given: Given) => Promise<unknown>>) =>
    Object.fromEntries(
      Object.entries(routes).map(([name, route]) => [name, (given: Given) => session.inTurn(() => route(given))]),
    );
  return { GET: inTurn(answers), POST: inTurn(handlers) };
}

async function contextOf(session: Session): Promise<Context> {
  const snapshot = await session.current();
  const { value: saved, whole: workspace } = snapshot;
  if (!saved || !workspace) throw new BadRequest(409, "The project has an error. Fix that in your editor first.");
  const tables = async () => (await rawTablesOf(session)(snapshot)).tables;
  return { saved, workspace, tables, head: lazy(() => session.head(saved)) };
}

/** What every review needs, so that none waits for it. */
async function prepareForReview({ saved, workspace, head }: Context): Promise<void> {
  editedModels(saved, saved);
  reachOf([], [workspace, (await head()).value ?? workspace]);
}

function editIn({ action, values = {} }: Mapping): EditRequest {
  const isText = (value: Value) => typeof value === "string";
  const isFieldValue = (value: Value) =>
    typeof value === "boolean" || isText(value) || (Array.isArray(value) && value.every(isText));
  if (typeof action !== "string" || !isMapping(values) || !Object.values(values).every(isFieldValue))
    throw new BadRequest(400, "An edit has an action, and values that are texts, lists of texts or booleans.");
  return { action, values: values as EditRequest["values"] };
}

function idIn({ id }: Mapping): string {
  if (typeof id !== "string") throw new BadRequest(400, "This needs an id.");
  return id;
}
