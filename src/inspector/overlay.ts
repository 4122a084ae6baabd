import { withStorage } from "../data-layer/persistence.js";
import type { Recorder } from "./explain/recorder.js";
import type { Entry, Report } from "./explain/types.js";
import { followRecorder, noteClicks } from "./follow.js";
import { download } from "./messages.js";
import type { Viewer } from "./observer.js";
import { h, handle, icon } from "./panel/dom.js";
import { mountPanel } from "./panel/panel.js";
import { badge, iconButton } from "./panel/parts.js";
import { OVERLAY_STYLES } from "./panel/styles.js";
import { type Script, Visit } from "./visit/visit.js";

interface Layout {
  isOpen: boolean;
  isWide?: boolean;
  isLeft?: boolean;
}

/** What one page leaves in sessionStorage for the next. */
interface Kept {
  formatVersion: 1;
  revision: string;
  layout: Layout;
  timeline?: Entry[];
  script?: Script;
}

/** The site needs its share of sessionStorage too. */
const MOST_KEPT_CHARACTERS = 500_000;

/** What the analyst does in the inspector is no part of the visit: neither tags nor the site may hear it. */
const OWN_EVENTS =
  "click dblclick auxclick contextmenu mousedown mouseup pointerdown pointerup touchstart touchend keydown keyup keypress beforeinput input focusin focusout copy paste";

function memoryOf({ quiet: { host, plan } }: Recorder): [kept: Partial<Kept>, keep: (next: Kept) => void] {
  const key = `tagwright-inspector:${plan.identity}`;
  const kept: Kept | undefined = withStorage(host, (store) => JSON.parse(store.getItem(key) ?? ""), "session");
  const keep = (next: Kept): void => {
    const smaller = [
      next,
      { ...next, timeline: next.timeline?.slice(-50) },
      { ...next, timeline: [], script: undefined },
    ];
    const text = smaller.map((each) => JSON.stringify(each)).find(({ length }) => length < MOST_KEPT_CHARACTERS);
    withStorage(host, (store) => store.setItem(key, text ?? ""), "session");
  };
  return [kept?.formatVersion === 1 ? kept : {}, keep];
}

function launcher(report: Report | undefined, open: () => void): HTMLElement {
  const count = (status: "fired" | "failed", length = 0) => length > 0 && badge(status, `${length} ${status}`);
  return h(
    "button.launcher",
    { type: "button", "aria-expanded": false, onclick: open },
    icon("mark"),
    "Tagwright ",
    count("fired", report?.tags.filter(({ fired, status }) => fired && status !== "failed").length),
    count("failed", report?.tags.filter(({ status }) => status === "failed").length),
  );
}

const showOverlay: Viewer = (recorder) => {
  const { revision } = recorder.probes;
  const [kept, keep] = memoryOf(recorder);
  const isSameVisit = kept.revision === revision;
  const layout: Layout = kept.layout ?? { isOpen: window.innerWidth >= 800 };
  const host = document.createElement("tagwright-inspector");
  let isStartingOver = false;

  const shield = (event: Event): void => {
    if (event.target !== host) return;
    event.stopImmediatePropagation();
    handle(event);
  };
  for (const type of OWN_EVENTS.split(" ")) window.addEventListener(type, shield, true);

  const visit = new Visit(recorder, isSameVisit ? kept.script : undefined);
  if (isSameVisit) recorder.timeline.entries.push(...(kept.timeline ?? []));
  noteClicks(recorder);
  window.addEventListener("pagehide", () => {
    const history = isStartingOver ? {} : { timeline: recorder.timeline.entries, script: visit.script() };
    keep({ formatVersion: 1, revision, layout, ...history });
  });

  const arrange = (changes: Partial<Layout>): void => {
    Object.assign(layout, changes);
    panel.show();
    if ("isOpen" in changes) host.shadowRoot?.querySelector<HTMLElement>(".launcher, [aria-selected=true]")?.focus();
  };
  const startOver = (): void => {
    isStartingOver = true;
    location.reload();
  };
  const wrap = (content: HTMLElement, report?: Report): HTMLElement => {
    const { isOpen, isWide, isLeft } = layout;
    const close = (): void => arrange({ isOpen: false });
    const head = h(
      "div.brand",
      {},
      icon("mark"),
      h("h2", {}, "Tagwright"),
      h("span.note", {}, report && `${report.name} · ${report.env}`),
      iconButton("restart", "Forget this visit and reload", startOver),
      iconButton("side", isLeft ? "Move to the right" : "Move to the left", () => arrange({ isLeft: !isLeft })),
      iconButton("widen", isWide ? "Make narrow" : "Make wide", () => arrange({ isWide: !isWide })),
      iconButton("minimise", "Minimise", close),
    );
    const onkeydown = (event: KeyboardEvent) => event.key === "Escape" && close();
    return h(
      `aside.overlay.${isOpen ? "is-open" : ""}.${isWide ? "is-wide" : ""}.${isLeft ? "is-left" : ""}`,
      { "aria-label": "Tagwright inspector", lang: "en", onkeydown },
      isOpen ? [head, content] : launcher(report, () => arrange({ isOpen: true })),
    );
  };
  const panel = mountPanel(host, { wrap, styles: OVERLAY_STYLES });
  panel.save = () => download(visit.save());

  followRecorder(recorder, () => {
    // Beside the body, which frameworks hydrate and replace. It comes back if one replaces the whole document.
    if (!host.isConnected && document.body) document.documentElement.append(host);
    panel.show(recorder.report());
  });
};

/** The inspector over the page. */
export default (): Viewer => showOverlay;
