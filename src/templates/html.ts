import type { ParamsOf, TemplateOf } from "../definitions/types.js";
import { failPlaceholder } from "../engine/compile/context.js";
import { isHole } from "../engine/compile/parts.js";
import { compileText, partsOf } from "../engine/compile/values.js";
import { listenTo, shared } from "../engine/signals.js";
import { toText } from "../engine/text.js";
import type { HandlerContext, Run } from "../engine/types.js";
import type definition from "./html.definition.js";
import { type PageHost, pageOf } from "./page.js";

type Params = ParamsOf<typeof definition>;

/** A tag keeps the elements of this many firings in the page, so that a long visit does not pile them up. */
const KEPT_FIRINGS = 10;

/** What one firing has put in the page. */
interface Insertion {
  host: PageHost;
  nodes: ChildNode[];
  /** The loads of its frames, which taking them out would cancel. */
  frames: Promise<unknown>[];
  hasConsent(): unknown;
  isDone?: boolean;
}

const loadOf = (element: Element): Promise<unknown> =>
  new Promise((resolve, reject) => {
    element.addEventListener("load", resolve);
    element.addEventListener("error", () => reject(Error(`Could not load ${element.getAttribute("src")}`)));
  });

/** Parses markup into nodes that have loaded and run nothing yet. */
function parse(host: PageHost, html: string): DocumentFragment {
  const template = host.window.document.createElement("template");
  const { content } = template;
  const { nonce = "" } = host.createElement("style");
  template.innerHTML = host.trust("HTML", html);
  // A template parses <noscript> as if scripts were off, and its pixel would count the visit a second time.
  for (const element of content.querySelectorAll("noscript")) element.remove();
  for (const element of content.querySelectorAll<HTMLElement>("style,link")) element.nonce = nonce;
  // No nonce covers a `style` attribute, but a policy that refuses one allows the property.
  for (const element of content.querySelectorAll<HTMLElement>("[style]")) {
    if (!element.style.length) element.style.cssText = element.getAttribute("style") ?? "";
  }
  return content;
}

/** A browser never runs a script that was parsed from text. This is its live copy. */
function revive(host: PageHost, inert: Element): HTMLScriptElement {
  const script = host.createElement("script");
  for (const { name, value } of inert.attributes) {
    if (name === "src") script.src = host.trust("ScriptURL", value);
    else if (name !== "nonce") script.setAttribute(name, name.startsWith("on") ? host.trust("Script", value) : value);
  }
  script.text = host.trust("Script", inert.textContent ?? "");
  return script;
}

/** Gives what the work passed to `document.write`. Once a page has loaded, the real one would wipe it. */
function catchWrites(document: Document, work: () => void): string {
  const { write, writeln } = document;
  let written = "";
  document.write = document.writeln = (...text) => {
    written += text.join("");
  };
  work();
  Object.assign(document, { write, writeln });
  return written;
}

/** Runs a parsed script. It gives a promise if the next one has to wait. */
function execute(insertion: Insertion, inert: Element): Promise<unknown> | undefined {
  const { host, nodes } = insertion;
  const script = revive(host, inert);
  const isFetched = script.src && !script.noModule && /^(|module|.*(java|ecma)script)$/i.test(script.type.trim());
  const loading = isFetched && !inert.hasAttribute("async") ? loadOf(script) : undefined;
  // The site may have taken the slot away while an earlier script loaded.
  if (!inert.isConnected) host.window.document.head.append(inert);
  const written = catchWrites(host.window.document, () => inert.replaceWith(script));
  nodes.push(script);
  return written ? insert(insertion, written, (content) => script.after(content)) : loading;
}

/** Puts markup in the page and runs its scripts in source order. */
async function insert(insertion: Insertion, html: string, put: (content: DocumentFragment) => void): Promise<void> {
  const content = parse(insertion.host, html);
  const scripts = [...content.querySelectorAll("script")];
  const failures: unknown[] = [];
  insertion.nodes.push(...content.childNodes);
  insertion.frames.push(...[...content.querySelectorAll("iframe[src]:not([loading=lazy])")].map(loadOf));
  put(content);
  for (const script of scripts) {
    if (!insertion.hasConsent()) throw Error("Stopped the HTML's scripts: consent was withdrawn");
    const loading = execute(insertion, script);
    // As in a page, a script that fails to load does not stop those after it.
    if (loading) await loading.catch((error) => failures.push(error));
  }
  if (failures.length) throw failures[0];
}

/** Takes out the insertions before the latest few, apart from those that are still at work. */
function tidy(insertions: Set<Insertion>, kept: number): void {
  for (const old of [...insertions].slice(0, -kept).filter(({ isDone }) => isDone)) {
    for (const node of old.nodes) node.remove();
    insertions.delete(old);
  }
}

export async function runHtml({ params }: HandlerContext<Params>, run: Run): Promise<void> {
  const { engine, tag } = run;
  const host = pageOf(engine);
  const { document } = host.window;
  const { html, into = "body", replace } = params;
  const insertion: Insertion = { host, nodes: [], frames: [], hasConsent: () => !run.consent || run.consent() };

  if (!document.querySelector(into) && document.readyState === "loading") {
    await new Promise((parsed) => engine.on("dispose", listenTo(document, "DOMContentLoaded", parsed)));
    if (!insertion.hasConsent()) return;
  }
  const slot = document.querySelector(into);
  if (!slot) throw Error(`No element matches "${into}"`);

  const insertions = shared(engine, `html ${tag.id}`, () => new Set<Insertion>()).add(insertion);
  const kept = replace ? 1 : KEPT_FIRINGS;
  tidy(insertions, kept);
  try {
    await insert(insertion, html, (content) => slot.append(content));
  } finally {
    void Promise.allSettled(insertion.frames).then(() => {
      insertion.isDone = true;
      tidy(insertions, kept);
    });
  }
}

export const htmlTemplate: TemplateOf<typeof definition> = {
  template: "html",
  uses: ["scripts"],
  required: ["html"],
  params: {
    html(html, context) {
      if (context.compileHtml) return context.compileHtml(String(html), context);
      const parts = partsOf(context, html);
      const hole = parts.find(isHole);
      if (hole) failPlaceholder(context, hole.name, `inside "html" needs the compiler. Run "tagwright build".`);
      return compileText(context, parts, () => toText);
    },
  },
  markup: ({ into = "body", replace }) => (!replace && (into === "head" || into === "body") ? "html" : undefined),
  run: runHtml,
};
