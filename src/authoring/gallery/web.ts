import { USUAL_PURPOSES } from "../../consent/purposes.js";
import { CONSENT_SOURCES, definitionNamed } from "../../definitions/index.js";
import { type Context, pluginNamed, type TemplateType, use } from "../../engine/compile/context.js";
import { compileGetter, compileTree } from "../../engine/compile/values.js";
import { consentState } from "../../engine/consent.js";
import type { Getter } from "../../engine/types.js";
import { sourceInLongForm } from "../../manifest/long-form.js";
import type { Code } from "../../sandbox/types.js";
import { askedBySources } from "../../sandbox/web/consent.js";
import { galleryTag, galleryValue } from "../../sandbox/web/firing.js";
import { WEB_APIS, webChecks } from "../../sandbox/web/index.js";
import { followModel, keepsModel } from "../../sandbox/web/model.js";
import { tallyFirings } from "../../sandbox/web/tallies.js";
import type { WebTemplate } from "../../sandbox/web/types.js";
import { asksForConsent } from "../../templates/vendors/consent-mode.js";
import { purposesDecidedBy } from "./consent.js";
import { dataOf } from "./data.js";
import type { Values } from "./fields.js";
import { requiredOf } from "./required.js";
import type { GalleryTemplate } from "./types.js";

/** Compiles the tags and variables of web templates. */

const arrayOf = ({ dataLayer }: Context["manifest"]): string => dataLayer?.array || "dataLayer";

/** The purposes that the manifest's sources read. One that reads nothing itself, as `gtag`, does not tell. */
function purposesOfSources({ manifest, plugins }: Context): string[] {
  const purposes = (manifest.consent?.sources ?? []).map(sourceInLongForm).flatMap((source) => {
    if (!pluginNamed(plugins, "consentSource", source.type)?.feature) return [];
    const granted = definitionNamed(CONSENT_SOURCES, source.type)?.grants?.({ ...source });
    return Array.isArray(granted) ? granted : [...USUAL_PURPOSES, ...Object.keys(source.purposes ?? {})];
  });
  return [...new Set(purposes)];
}

function readsConsent(context: Context): void {
  const { features, link } = context;
  const asked = purposesOfSources(context);
  features.set("consent", consentState);
  if (asked.length) features.set("askedBySources", link(askedBySources, asked));
}

function writesConsent({ features }: Context): void {
  features.set("consent", consentState).set("asksForConsent", asksForConsent);
}

/** What an API needs of the container, beyond its own code. */
const NEEDS: Record<string, (context: Context) => void> = {
  addConsentListener: readsConsent,
  addEventCallback: ({ features }) => features.set("tallies", tallyFirings),
  copyFromDataLayer: ({ features, link, manifest }) => features.set("model", link(followModel, arrayOf(manifest))),
  getCookieValues: (context) => use(context, "cookieCopies"),
  getQueryParameters: (context) => use(context, "page"),
  getUrl: (context) => use(context, "page"),
  injectScript: (context) => use(context, "scripts", "scriptsAgain"),
  isConsentGranted: readsConsent,
  setDefaultConsentState: writesConsent,
  updateConsentState: writesConsent,
};

function addNeeds({ compiled }: GalleryTemplate, context: Context): void {
  for (const add of Object.values(requiredOf(compiled, NEEDS))) add(context);
}

function linked({ compiled, permissions }: GalleryTemplate, path: string, context: Context): WebTemplate {
  const { manifest, env = "production", link } = context;
  return {
    code: context.importModule?.(path, context) as Code,
    apis: requiredOf(compiled, WEB_APIS),
    checks: webChecks(permissions, link),
    array: arrayOf(manifest),
    container: { containerId: `${manifest.id ?? ""}`, environmentName: env },
  };
}

export const webTemplate = (template: GalleryTemplate, path: string, context: Context): TemplateType => ({
  template: path,
  needs: (inner) => addNeeds(template, inner),
  data: (params, inner) => compileTree(inner, dataOf(template.fields, params)),
  note: requiredOf(template.compiled, NEEDS).copyFromDataLayer && keepsModel,
  decides: purposesDecidedBy(template),
  run: context.link(galleryTag, linked(template, path, context)),
});

/** It uses the DOM, whatever its code does: so a server leaves its tags to the browser, and the relay is sent its value. */
export function webVariable(template: GalleryTemplate, path: string, params: Values, context: Context): Getter {
  const inParams: Context = { ...context, place: [...context.place, "params"], uses: new Set() };
  const data = compileGetter(inParams, dataOf(template.fields, params));
  use(context, "visitor", "dom", ...[...inParams.uses].filter((name) => name !== "code"));
  addNeeds(template, context);
  return context.link(galleryValue, linked(template, path, context), data);
}
