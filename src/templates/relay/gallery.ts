import type { Engine, Getter, HandlerContext, TagPlan } from "../../engine/types.js";
import type { Received } from "../../manifest/relay.js";
import type { ServerSandbox } from "../../sandbox/server/host.js";
import type { Program, Sandbox } from "../../sandbox/types.js";
import type { RelayHost } from "./visitor.js";

/** Gallery templates in a release's `relay.mjs`. Their code and APIs are there; the relay gives them their world. */

export interface ServerTemplate extends Program<ServerSandbox>, Pick<Sandbox, "checks" | "guards"> {
  /** Its path in the manifest. */
  file: string;
  /** How a value ends, if it is one of the template's promises. */
  endOf(value: unknown): Promise<{ isKept: boolean; value: unknown }> | undefined;
}

export interface TemplateParams {
  data: object;
  /** If the template may send to any address: the hosts that its code and these params name. */
  namedHosts?: string[];
}

export interface TemplateRunner {
  tag(template: ServerTemplate, params: TemplateParams): void;
  /** `name` is the variable's. */
  variable(template: ServerTemplate, params: TemplateParams, name: string): unknown;
}

/** An event as the relay hands it to a release that has gallery templates. */
export interface Hosted extends Received {
  templates?: TemplateRunner;
}

function runnerOf({ host }: Engine): TemplateRunner {
  const { templates }: Hosted = (host as RelayHost).received;
  if (!templates) throw Error("This relay does not run gallery templates. Upgrade Tagwright here");
  return templates;
}

export const serverTag =
  (template: ServerTemplate): NonNullable<TagPlan["template"]> =>
  ({ params }: HandlerContext<TemplateParams>, { engine }) =>
    runnerOf(engine).tag(template, params);

export const serverVariable =
  (template: ServerTemplate, params: Getter<TemplateParams>, name: string): Getter =>
  (scope) =>
    runnerOf(scope.engine).variable(template, params(scope), name);
