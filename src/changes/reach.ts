// The part of a vault that an edit of its configs can affect. Reviewing only that part keeps `ui` fast in a large vault.

import { cached, groupBy, reachable } from "../base/collections.ts";
import { asList } from "../base/value.ts";
import { contentsOf } from "../dbt/contents.ts";
import { SQL_FILE } from "../dbt/project.ts";
import { readText } from "../dbt/read-text.ts";
import type { Workspace } from "../load/workspace.ts";
import { readHeader } from "../syntax/header.ts";
import { literalText, referredModel } from "../syntax/jinja/expression.ts";
import { callsOf, firstRelationIn } from "../syntax/jinja/search.ts";
import type { Model } from "../vault/model.ts";
import { relationshipsOf } from "../vault/relationships.ts";
import type { Relation } from "../vault/table.ts";
import { createVault } from "../vault/vault.ts";

/** A model that a person wrote in SQL, with what its `ref` and `source` calls name. The first call comes first. */
export interface SqlModel {
  name: string;
  file: string;
  inputs: Relation[];
}

export const sqlModelsOf = cached(({ project, vault }: Workspace): SqlModel[] => {
  const generated = new Set(vault.models.flatMap(({ path, handWritten }) => (handWritten ? [] : path)));
  const files = project.files.filter((file) => SQL_FILE.test(file) && !generated.has(file));
  const nodes = contentsOf({ ...project, files }).nodeFiles();
  return nodes.flatMap(({ name, file }) => {
    const text = readText(project.root, file).value?.text ?? "";
    return readHeader(text)?.intact ? [] : { name, file, inputs: inputsIn(text) };
  });
});

function inputsIn(text: string): Relation[] {
  const sources = callsOf("source", text).map(({ parts: [, source, name] }) => ({
    source: literalText(source) ?? "",
    name: literalText(name) ?? "",
  }));
  const models = callsOf("ref", text).flatMap((call) => referredModel(call) ?? []);
  return [...asList(firstRelationIn(text)), ...sources, ...models.map((name) => ({ name }))];
}

const fingerprint = cached((model: Model) => {
  const { type, path, arguments: args, effectiveConfig, wrapper, description, renamedFrom, columnNotes, table } = model;
  const written = [type, model.package, path, args, effectiveConfig, wrapper, description, renamedFrom];
  return JSON.stringify([written, [...columnNotes.values()], table.inputs.map(({ name }) => name)]);
});

/** The names of the models that are added, removed or written in another way. */
export function editedModels({ vault: before }: Workspace, { vault: after }: Workspace): string[] {
  const edited = after.models.filter((model) => {
    const old = before.byName.get(model.name);
    return !old || fingerprint(old) !== fingerprint(model);
  });
  return [...edited, ...before.models.filter(({ name }) => !after.byName.has(name))].map(({ name }) => name);
}

interface Edge {
  from: string;
  to: string;
}

/** Which model reads which, and which has which as a parent. Both can be looked up from either end. */
const graphOf = cached((workspace: Workspace) => {
  const { vault } = workspace;
  const readers = [
    ...vault.models.map(({ name, table }) => ({ name, inputs: table.inputs })),
    ...sqlModelsOf(workspace),
  ];
  const reads = readers.flatMap(({ name, inputs }) =>
    inputs.flatMap((input): Edge[] => (input.source === undefined ? [{ from: name, to: input.name }] : [])),
  );
  const children = vault.models.flatMap((model) =>
    relationshipsOf(vault, model).found.map(({ parent }): Edge => ({ from: model.name, to: parent })),
  );
  const along = (edges: readonly Edge[], start: keyof Edge, end: keyof Edge) => {
    const groups = groupBy(edges, (edge) => edge[start]);
    return (name: string) => groups.get(name)?.map((edge) => edge[end]) ?? [];
  };
  return {
    readers: along(reads, "to", "from"),
    children: along(children, "to", "from"),
    needs: along([...reads, ...children], "from", "to"),
  };
});

export interface Reach {
  /** The edited models, and all that read them at any distance. */
  affected: ReadonlySet<string>;
  /** Those, their children, and all that any of them reads or has as a parent. It is what it takes to judge them. */
  needed: ReadonlySet<string>;
}

/** A model counts if it is within reach in any of the versions. */
export function reachOf(edited: readonly string[], versions: readonly Workspace[]): Reach {
  const graphs = versions.map(graphOf);
  const along = (way: "readers" | "children" | "needs") => (name: string) =>
    graphs.flatMap((graph) => graph[way](name));
  const affected = reachable(edited, along("readers"));
  const children = [...affected].flatMap(along("children"));
  return { affected, needed: reachable([...affected, ...children], along("needs")) };
}

/** The workspace as if its configs listed only these models. */
export function narrowed(workspace: Workspace, names: ReadonlySet<string>): Workspace {
  const { project, vault } = workspace;
  const others = new Set(vault.models.flatMap(({ name, path }) => (names.has(name) ? [] : path)));
  return {
    ...workspace,
    project: { ...project, files: project.files.filter((file) => !others.has(file)) },
    vault: createVault(vault.models.filter(({ name }) => names.has(name))),
  };
}
