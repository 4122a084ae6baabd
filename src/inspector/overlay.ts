import { watchContacts } from "./contacts/watch.js";
import { hasFailed } from "./explain/outcomes.js";
import type { Report } from "./explain/types.js";
import { previewAs } from "./explain/visitor.js";
import { followRecorder, noteClicks } from "./follow.js";
import { resumeVisit } from "./memory.js";
import { download } from "./messages.js";
import type { Viewer } from "./observer.js";
import { h, handle, icon } from "./panel/dom.js";
import { mountPanel } from "./panel/panel.js";
import { badge, iconButton } from "./panel/parts.js";
import { OVERLAY_STYLES } from "./panel/styles.js";

interface Layout {
  isOpen: boolean;
  isWide?: boolean;
  isLeft?: boolean;
}

/** What the analyst does in the inspector is no part of the visit: neither tags nor the site may hear it. */
const OWN_EVENTS =
  "click dblclick auxclick contextmenu mousedown mouseup pointerdown pointerup touchstart touchend keydown keyup keypress beforeinput input focusin focusout copy paste";

function launcher(report: Report | undefined, open: () => void): HTMLElement {
  const count = (status: "fired" | "failed", length = 0) => length > 0 && badge(status, `${length} ${status}`);
  return h(
    "button.launcher",
    { type: "button", "aria-expanded": false, onclick: open },
    icon("mark"),
    "Tagwright ",
    count("fired", report?.tags.filter((tag) => tag.fired && !hasFailed(tag)).length),
    count("failed", report?.tags.filter(hasFailed).length),
  );
}

const showOverlay: Viewer = (recorder) => {
  const host = document.createElement("tagwright-inspector");

  const shield = (event: Event): void => {
    if (event.target !== host) return;
    event.stopImmediatePropagation();
    handle(event);
  };
  for (const type of OWN_EVENTS.split(" ")) window.addEventListener(type, shield, true);

  const { visit, layout, forget } = resumeVisit<Layout>(recorder, { isOpen: window.innerWidth >= 800 });
  watchContacts(recorder);
  noteClicks(recorder);

  const arrange = (changes: Partial<Layout>): void => {
    Object.assign(layout, changes);
    panel.show();
    if ("isOpen" in changes) host.shadowRoot?.querySelector<HTMLElement>(".launcher, [aria-selected=true]")?.focus();
  };
  const startOver = (): void => {
    forget();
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
  panel.previewAs = (visitor) => previewAs(recorder.quiet, visitor);

  followRecorder(recorder, () => {
    // Beside the body, which frameworks hydrate and replace. It comes back if one replaces the whole document.
    if (!host.isConnected && document.body) document.documentElement.append(host);
    panel.show(recorder.report());
  });
};

/** The inspector over the page. */
export default (): Viewer => showOverlay;
