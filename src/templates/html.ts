import { fail, type TemplateType } from "../engine/compile/context.js";
import { compileText, isHole, partsOf } from "../engine/compile/values.js";
import { listenTo, shared } from "../engine/signals.js";
import { toText } from "../engine/text.js";
import type { HandlerContext, Run } from "../engine/types.js";
import { type PageHost, pageOf } from "./page.js";

export interface HtmlParams {
  html: string;
  /** `head`, `body` or a selector. */
  into?: string;
  /** Takes out what the tag's last firing put in. */
  replace?: boolean;
}

/** A tag keeps the elements of this many firings in the page, so that a long visit does not pile them up. */
const KEPT_FIRINGS = 10;

/** Parses markup into nodes that have loaded and run nothing yet. */
function parse(host: PageHost, html: string): DocumentFragment {
  const template = host.window.document.createElement("template");
  const { nonce = "" } = host.createElement("style");
  template.innerHTML = host.trust("HTML", html);
  // A template parses <noscript> as if scripts were off, and its pixel would count the visit a second time.
  for (const element of template.content.querySelectorAll("noscript")) element.remove();
  for (const element of template.content.querySelectorAll<HTMLElement>("style,link")) element.nonce = nonce;
  return template.content;
}

/** Swaps a parsed script, which a browser never runs, for a live one. It settles when the next may follow. */
function execute(host: PageHost, inert: HTMLScriptElement, placed: ChildNode[]): Promise<unknown> | undefined {
  const { document } = host.window;
  const script = host.createElement("script");
  for (const { name, value } of inert.attributes) {
    if (name === "src") script.src = host.trust("ScriptURL", value);
    else if (name !== "nonce") script.setAttribute(name, name.startsWith("on") ? host.trust("Script", value) : value);
  }
  script.text = host.trust("Script", inert.text);
  const isFetched = script.src && !script.noModule && /^(|module|.*(java|ecma)script)$/i.test(script.type.trim());
  const blocks = isFetched && !inert.hasAttribute("async");
  const loading = blocks
    ? new Promise((resolve, reject) => {
        script.addEventListener("load", resolve);
        script.addEventListener("error", () => reject(Error(`Could not load ${script.src}`)));
      })
    : undefined;

  // Once a page has loaded, the real `document.write` would wipe it.
  let written = "";
  const { write, writeln } = document;
  document.write = document.writeln = (...text) => {
    written += text.join("");
  };
  inert.replaceWith(script);
  Object.assign(document, { write, writeln });
  placed.push(script);
  return written
    ? insert(
        host,
        written,
        (nodes) => script.after(nodes),
        placed,
        () => true,
      )
    : loading;
}

/** Puts markup in the page and runs its scripts in source order, for as long as `mayGoOn`. */
async function insert(
  host: PageHost,
  html: string,
  put: (nodes: DocumentFragment) => void,
  placed: ChildNode[],
  mayGoOn: () => unknown,
): Promise<void> {
  const nodes = parse(host, html);
  const scripts = [...nodes.querySelectorAll("script")];
  let failure: unknown;
  placed.push(...nodes.childNodes);
  put(nodes);
  for (const script of scripts) {
    if (!mayGoOn()) throw Error("Stopped the HTML's scripts: consent was withdrawn");
    const loading = execute(host, script, placed);
    // As in a page, a script that fails to load does not stop those after it.
    if (loading)
      failure =
        (await loading.then(
          () => undefined,
          (error: unknown) => error,
        )) ?? failure;
  }
  if (failure) throw failure;
}

export async function runHtml({ params }: HandlerContext<HtmlParams>, run: Run): Promise<void> {
  const { engine, tag } = run;
  const host = pageOf(engine);
  const { document } = host.window;
  const { html, into = "body", replace } = params;
  const mayGoOn = (): unknown => !run.consent || run.consent();

  if (!document.querySelector(into) && document.readyState === "loading") {
    await new Promise((parsed) => engine.on("dispose", listenTo(document, "DOMContentLoaded", parsed)));
    if (!mayGoOn()) return;
  }
  const slot = document.querySelector(into);
  if (!slot) throw Error(`No element matches "${into}"`);

  const firings = shared(engine, `html ${tag.id}`, (): ChildNode[][] => []);
  const placed: ChildNode[] = [];
  for (const node of firings.splice(0, firings.length + 1 - (replace ? 1 : KEPT_FIRINGS)).flat()) node.remove();
  firings.push(placed);
  await insert(host, html, (nodes) => slot.append(nodes), placed, mayGoOn);
}

export const htmlTemplate: TemplateType = {
  template: "html",
  uses: ["scripts"],
  required: ["html"],
  params: {
    html(html, context) {
      if (context.compileHtml) return context.compileHtml(String(html), context);
      const parts = partsOf(context, html);
      const hole = parts.find(isHole);
      if (hole) fail(context, `{{${hole.name}}} inside "html" needs the compiler. Run "tagwright build".`);
      return compileText(context, parts, () => toText);
    },
  },
  run: runHtml,
};
