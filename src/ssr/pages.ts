import { overlaps, type ServerPlan, type ServerTag } from "../engine/compile/server.js";
import { pageAt } from "../engine/engine.js";
import { stubScript } from "../templates/stub.js";
import { handOverScript, toQueued } from "./hand-over.js";
import { Handlers } from "./handlers.js";
import { attribute } from "./markup.js";
import { withOptions } from "./options.js";
import { Output } from "./output.js";
import type { Rendering, Visit } from "./rendering.js";
import type { PageMaker, PageRequest, Rendered } from "./types.js";
import { endVisit, publicCalls, startVisit, tagRunner, waitForHandlers } from "./visit.js";

/** Makes pages from a compiled manifest. It is the default export because `server.mjs` is built around it. */
export default function pagesFrom(server: ServerPlan): PageMaker {
  const { identity, tags } = server;
  const stub = stubScript(server.arrayName);
  const runTags = tagRunner(server);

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

    runTags(rendering, canFire);
  }

  async function renderVisit(visit: Visit, isPageView: boolean): Promise<Rendered> {
    const { options, host, journal } = visit;
    const hidden = [...server.private, ...(options.private ?? [])];
    const nonce = options.nonce ? attribute("nonce", options.nonce) : "";
    const output = new Output(identity ?? "", nonce, journal.entries);
    const rendering: Rendering = { visit, output, handlers: new Handlers() };

    if (isPageView) startTags(rendering, hidden);
    if (rendering.handlers.areBusy) await waitForHandlers(rendering);
    endVisit(visit);

    const queued = publicCalls(visit, hidden, toQueued);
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
    const visit = startVisit(request, given);
    let rendered: Promise<Rendered> | undefined;
    return {
      dataLayer: visit.dataLayer,
      render(last) {
        withOptions(visit.options, last);
        rendered ??= renderVisit(visit, request.method?.toUpperCase() !== "HEAD");
        return rendered;
      },
    };
  };
}
