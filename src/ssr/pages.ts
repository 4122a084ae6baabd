import { createDataLayer, decisions } from "../data-layer/data-layer.js";
import { overlaps, type ServerPlan, type ServerTag } from "../engine/compile/server.js";
import { dispose } from "../engine/dispose.js";
import { pageAt } from "../engine/engine.js";
import { connect, render } from "../engine/start.js";
import type { Feature } from "../engine/types.js";
import { toScriptJson } from "../templates/html-encoders.js";
import { stubScript } from "../templates/stub.js";
import { addressOf } from "./address.js";
import { handOverScript, toQueued } from "./hand-over.js";
import { Handlers } from "./handlers.js";
import { requestHost } from "./host.js";
import { Journal, journalled, withoutPrivate } from "./journal.js";
import { attribute } from "./markup.js";
import { withOptions } from "./options.js";
import { Output } from "./output.js";
import { planFor, type Rendering, renderingOf, type Visit } from "./rendering.js";
import { headerOf } from "./request.js";
import type { PageMaker, PageRequest, Rendered } from "./types.js";

/** What the server's own code says of consent is newer than the request's cookie. */
const keepOwnChoices: Feature = (engine) => {
  for (const entry of renderingOf({ engine }).visit.journal.entries) {
    if (entry[0] === "consent") engine.core.choices = { ...engine.core.choices, ...decisions(entry[1]) };
  }
};

/** In the browser the page's events are still queued during start-up, so there a reversed event has not happened. */
const startBeforeEvents: Feature = (engine) => {
  engine.moment = { time: 0, choices: {} };
};

/** The journal as script, less each call that would give a secret away. */
function queuedCalls({ journal, host, inner }: Visit, hidden: string[]): string[] {
  const secrets = host.secrets.map((secret) => toScriptJson(secret).slice(1, -1));
  return journal.entries.flatMap((entry) => {
    const script = inner.core.guard(() => withoutPrivate(entry, hidden).map(toQueued)) ?? [];
    if (!secrets.some((secret) => script[0]?.includes(secret))) return script;
    host.warn?.(Error(`Kept ${entry[0]}("${entry[1]}") from the browser: it holds a secret. Mark its path private.`));
    return [];
  });
}

/** Makes pages from a compiled manifest. It is the default export because `server.mjs` is built around it. */
export default function pagesFrom(server: ServerPlan): PageMaker {
  const { identity, startEvents } = server;
  const tags = server.tags.map((tag) => ({ ...tag, plan: planFor(tag) }));
  const features = [...server.features, keepOwnChoices, startBeforeEvents];
  const stub = stubScript(server.arrayName);

  /** Starts only the tags that can fire. The browser goes through every round again, so none is lost. */
  function startTags(rendering: Rendering, hidden: string[]): void {
    const { host, inner, isOpened, knowsOrigin } = rendering.visit;
    const page = pageAt(host.url());
    const isHere = ({ plan }: ServerTag): unknown => !plan.match || plan.match(page);
    const mayRaiseEvents = tags.some((tag) => !tag.markup && isHere(tag));
    const holdsOnAnyOrigin = ({ needsHost, plan }: ServerTag): boolean =>
      !needsHost && (!plan.match || !!plan.match(pageAt(page.url.replace(/^[^/]+\/\/[^/]*/, ""))));
    const mayWrite = (tag: ServerTag): boolean =>
      isOpened &&
      (knowsOrigin || holdsOnAnyOrigin(tag)) &&
      !hidden.some((path) => tag.reads.some((read) => overlaps(read, path)));
    const canFire = (tag: ServerTag): unknown =>
      (mayRaiseEvents || tag.events.every((channel) => inner.core.firstSeen.has(channel))) &&
      (!tag.markup || mayWrite(tag)) &&
      isHere(tag);

    const engine = connect({ identity, startEvents, features, tags: [] }, host);
    const active = tags.filter(canFire).map(({ plan }) => plan);
    if (!active.length) return;
    engine.select = () => active;
    engine.shared.rendering = rendering;
    rendering.visit.engine = engine;
    render(engine);
  }

  async function renderVisit(visit: Visit, isPageView: boolean): Promise<Rendered> {
    const { options, host, inner, journal } = visit;
    const hidden = [...server.private, ...(options.private ?? [])];
    const nonce = options.nonce ? attribute("nonce", options.nonce) : "";
    const output = new Output(identity ?? "", nonce, journal.entries);
    const rendering: Rendering = { visit, output, handlers: new Handlers() };

    if (isPageView) startTags(rendering, hidden);
    if (rendering.handlers.areBusy) await rendering.handlers.wait(inner.core, options.timeout ?? 1000);
    if (visit.engine) dispose(visit.engine);
    visit.isOver = true;

    const queued = queuedCalls(visit, hidden);
    const handOver = `<script${nonce}>${stub}${handOverScript(identity ?? "", queued, output)}</script>`;
    const loader = `<script async${attribute("src", options.src ?? "/container.js")}${nonce}></script>`;
    // How a server tag ended can tell of private state.
    const showsCalls = queued.length > 0 || (journal.entries.length > 0 && output.outcomes.size > 0);
    return {
      head: handOver + output.html("head") + loader,
      body: output.html("body"),
      fired: output.fired,
      vary: [...new Set(host.read)],
      personal: showsCalls || host.hasFound || !!rendering.restsOnHeaders,
    };
  }

  return (request: PageRequest, given) => {
    const options = withOptions({}, given);
    const { url, knowsOrigin } = addressOf(request);
    const host = requestHost(request, url ?? "", options);
    const inner = createDataLayer(host);
    const dataLayer = journalled(inner, (entry) => {
      if (visit.isOver) host.warn?.(Error(`${entry[0]}() came after render(), too late for the page. Call it before.`));
      else visit.journal.add(entry, inner.core, visit.engine?.moment);
    });
    // A router fetches a page for a container that is already running, and that fires the page's tags itself.
    const isFetched =
      headerOf(request, "sec-fetch-dest") === "empty" && headerOf(request, "sec-fetch-mode") !== "navigate";
    const isOpened = url !== undefined && !isFetched && !headerOf(request, "sec-purpose")?.includes("prefetch");
    const visit: Visit = { options, host, isOpened, knowsOrigin, inner, dataLayer, journal: new Journal() };
    let rendered: Promise<Rendered> | undefined;
    // Keeps the whole history until the tags start.
    inner.core.waiting++;
    Object.assign(host.global as object, { _ddm: inner });
    return {
      dataLayer,
      render(last) {
        withOptions(options, last);
        rendered ??= renderVisit(visit, request.method?.toUpperCase() !== "HEAD");
        return rendered;
      },
    };
  };
}
