import { isPlain } from "../../data-layer/values.js";
import { at, type CompileParam, fail } from "../../engine/compile/context.js";
import { compileTree } from "../../engine/compile/values.js";
import { type RelayTemplateOf, sentByRelay } from "./template.js";
import type definition from "./webhook.definition.js";

const headers: CompileParam = (value, context) => {
  if (!isPlain(value)) fail(context, `write "headers" as names with their values, such as { X-Shop: nl }.`);
  const taken = Object.keys(value).find((name) => /^(host|content-length|transfer-encoding|connection)$/i.test(name));
  if (taken) fail(at(context, taken), `the relay sets the header "${taken}" itself. Take it out.`);
  return compileTree(context, value);
};

export const webhookTemplate: RelayTemplateOf<typeof definition> = {
  template: "webhook",
  runOn: ["relay"],
  required: ["url"],
  addresses: { url: { kind: "endpoint" } },
  params: { headers },
  reads: ({ body }) => (body === undefined ? ["eventData:"] : []),
  run: sentByRelay,
};
