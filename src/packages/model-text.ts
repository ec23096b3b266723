import type { Result } from "../base/diagnostics/diagnostic.ts";
import type { Mapping } from "../base/value.ts";
import { renderTemplate } from "../output/template.ts";
import { referredModel } from "../syntax/jinja/expression.ts";
import { callsOf, replaceOutputs } from "../syntax/jinja/search.ts";
import { JinjaWriter, jinjaLiteral, jinjaString } from "../syntax/jinja/write.ts";
import type { Model } from "../vault/model.ts";
import { appendingConfig } from "./dialect/sql.ts";
import { packageNamed } from "./index.ts";
import { isMacroCall, macroCall, type Override } from "./macro-call.ts";
import type { RenderContext } from "./package.ts";

const INDENT = "    ";

/** dbt renders these itself when it runs them. Rendered any earlier, `{{ this }}` may name the wrong table. */
export function isRenderedLate(configKey: string): boolean {
  return configKey === "pre_hook" || configKey === "post_hook";
}

/** A model's file, without the header. */
export function modelText(
  model: Model,
  { project, vault }: Omit<RenderContext, "jinja">,
  override?: Override,
): Result<string> {
  const jinja = new JinjaWriter();
  const config = configArguments({ ...model.config, ...loadingConfig(model) }, jinja);
  const { value: rendering = model.rendering, diagnostics = [] } =
    packageNamed(model.package)?.render(model, { project, vault, jinja }) ?? {};
  if (!rendering) return { diagnostics };
  const text = renderTemplate(rendering.template, rendering.view).trimEnd();
  const view = () => (isMacroCall(rendering) ? rendering : macroCall(model, undefined, jinja)).view;
  const own = override?.(model, { text, call: view });
  if (own && own.value === undefined) return own;
  const call = own?.value?.trimEnd() ?? text;
  const body = model.wrapper === undefined ? call : wrapped(call, model.wrapper);
  const dependencies = undeclaredDependencies(model, body).map(jinjaString);
  return {
    value: renderTemplate("model/model", { captures: jinja.captures, config, dependencies, body }),
    diagnostics,
  };
}

/** dbt refuses a `ref` at run time that it did not see while it parsed the model. */
function undeclaredDependencies(model: Model, body: string): string[] {
  const hidden = packageNamed(model.package)?.hiddenDependencies?.(model) ?? [];
  return hidden.filter((name) => !callsOf("ref", body).some((call) => referredModel(call) === name));
}

/** A macro package leaves the incremental strategy to dbt. */
function loadingConfig({ rendering, package: name, customMacro, effectiveConfig }: Model): Mapping {
  const isWrittenOut = rendering !== undefined || (packageNamed(name)?.ownMacros !== undefined && !customMacro);
  return isWrittenOut ? appendingConfig(effectiveConfig) : {};
}

function wrapped(call: string, wrapper: string): string {
  return replaceOutputs(wrapper, ({ kind, name }) => (kind === "name" && name === "call" ? call : undefined)).trimEnd();
}

function configArguments(config: Mapping, jinja: JinjaWriter): string {
  const named: string[] = [];
  const others: string[] = [];
  for (const [key, value] of Object.entries(config)) {
    const text = isRenderedLate(key) ? jinjaLiteral(value, INDENT) : jinja.expression(value, key, INDENT);
    if (/^[A-Za-z_]\w*$/.test(key)) named.push(`${key}=${text}`);
    else others.push(`${jinjaString(key)}: ${text}`);
  }
  const items = others.length > 0 ? [...named, `**{${others.join(", ")}}`] : named;
  const line = items.join(", ");
  return line.length <= 90 && !line.includes("\n") ? line : `\n${INDENT}${items.join(`,\n${INDENT}`)}\n`;
}
