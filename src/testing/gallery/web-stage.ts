import { browserHost, HOST_PARTS } from "../../browser/index.js";
import { start } from "../../engine/start.js";
import { WEB_APIS, webChecks } from "../../sandbox/web/index.js";
import { Page } from "../browser/page.js";
import { Visitor } from "../browser/visitor.js";
import type { Stage } from "./stage.js";

/** Scenarios are written in Google's editor, and some look for its host. */
const EDITOR = "https://tagmanager.googleusercontent.com/";

/** A fresh page with an engine that has no tags. Scripts, pixels and frames never load there, so they never call back. */
export async function webStage(): Promise<Stage> {
  const page = await Page.open({ url: EDITOR, referrer: "", time: Date.now(), visitor: new Visitor(), onRequest() {} });
  const { window } = page;
  Object.assign(window, { Image: class {}, dataLayer: [] });
  const host = { ...browserHost(window, ...Object.values(HOST_PARTS)), loadScript: () => new Promise<void>(() => {}) };
  const engine = start({ startEvents: [], features: [], tags: [] }, host);
  return {
    apis: WEB_APIS,
    checks: webChecks,
    own: { engine, window, array: "dataLayer", scope: { engine, tag: { id: "template" } } },
    close: () => page.close(),
  };
}
