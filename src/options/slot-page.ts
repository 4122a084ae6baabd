import { stopAll } from "../engine/life.js";
import { listenTo, shared } from "../engine/signals.js";
import type { Engine, Run, TagPlan } from "../engine/types.js";
import { builtIn, selectAll } from "../manifest/dom.js";
import { pageOf } from "../templates/page.js";

/**
 * A slot in the page. Each tag gets a box at the start of the slot's element. The page's own children stay where they
 * are, since a framework fails on nodes that have gone, and a rule hides them only for as long as a filled box is there.
 */

export const MARK = "data-tagwright-slot";
const FILLED = "data-tagwright-filled";
const RULES = `[${MARK}]{display:contents}[${FILLED}]~:not([${MARK}]){display:none!important}`;

/** Most times in one page view that the boxes are put back. A page that always takes them out again wins. */
const MOST_DRAWS = 100;

/** Comments, white space and scripts take the place of nothing. */
const isContent = ({ nodeName, nodeValue }: Node): unknown =>
  nodeName === "#text" ? nodeValue?.trim() : !/^(#comment|SCRIPT|STYLE|LINK)$/.test(nodeName);

interface PageSlot {
  boxes: Map<TagPlan["id"], Element>;
  /** Goes on at once if the element is there. Of a tag's firings that wait, the latest goes on. */
  whenThere(run: Run, proceed: () => unknown): unknown;
  /** The slot's element, and the tag's empty box in it. */
  open(tag: TagPlan["id"]): [element: Element, box: Element];
  /** Takes a tag out again, as if it had never been there. */
  close(tag: TagPlan["id"]): void;
}

/** It lasts for one page view. */
export const slotOf = (engine: Engine, name: string, selector: string): PageSlot =>
  shared(engine, `slot ${name}`, () => followSlot(engine, name, selector));

/** The ids of the tags that a slot shows now. */
export const tagsInSlot = (engine: Engine, name: string): TagPlan["id"][] => [
  ...((engine.shared[`slot ${name}`] as PageSlot | undefined)?.boxes.keys() ?? []),
];

function followSlot(engine: Engine, name: string, selector: string): PageSlot {
  const host = pageOf(engine);
  const { window } = host;
  const { document } = window;
  const boxes: PageSlot["boxes"] = new Map();
  const waiting = new Map<Run, () => unknown>();
  const unseen = new Set<TagPlan["id"]>();
  /** No rule can hide text, so the page's own is emptied, and kept here. */
  const texts = new Map<Node, string>();
  const style = host.createElement("style");
  let element: Element | undefined;
  let draws = 0;
  style.textContent = RULES;

  const raise = (kind: string, tag: TagPlan["id"], target?: Element): void =>
    engine.dataLayer.trigger(`slot:${kind}`, { data: { slot: name, tag }, element: target });

  const putTextsBack = (): void => {
    for (const [node, text] of texts) node.nodeValue ||= text;
    texts.clear();
  };

  /** Half of the element is in view, or it fills half of the view. */
  const views = new window.IntersectionObserver(
    (entries) => {
      const { target, intersectionRatio, intersectionRect } = entries.at(-1) as IntersectionObserverEntry;
      const isInView = intersectionRatio >= 0.5 || intersectionRect?.height >= window.innerHeight / 2;
      const isShown = target.checkVisibility?.({ visibilityProperty: true, opacityProperty: true }) ?? true;
      if (!isInView || !isShown || document.hidden) return;
      for (const tag of unseen) if (unseen.delete(tag)) raise("view", tag, target);
    },
    { threshold: [0, 0.1, 0.25, 0.5] },
  );

  function draw(): void {
    const all = [...boxes.values()];
    const last = element;
    [element] = selectAll(document, selector);
    if (element !== last) {
      putTextsBack();
      for (const box of all) box.remove();
    }
    views.disconnect();
    if (!element || !all.length) return;
    const own = [...builtIn(element, "childNodes")];
    if (all.some((box, index) => box !== own[index]) && draws++ < MOST_DRAWS) {
      // Those that are in their place stay there, since a frame in a box loads again when that is moved.
      all.forEach((box, index) => {
        const there = builtIn(element as Element, "childNodes")[index];
        if (box !== there) builtIn(element as Element, "insertBefore").call(element, box, there ?? null);
      });
    }
    if (!style.isConnected) builtIn(document, "head").append(style);
    const shown = all.filter((box) => box.isConnected);
    const filled = shown.filter((box) => box.toggleAttribute(FILLED, [...box.childNodes].some(isContent)));
    if (!filled.length) putTextsBack();
    else {
      for (const node of own.filter(({ nodeType, nodeValue }) => nodeType === 3 && nodeValue)) {
        texts.set(node, `${node.nodeValue}`);
        node.nodeValue = "";
      }
    }
    // Observed afresh, it is judged afresh: no observer tells when a hidden element is shown.
    if (unseen.size && shown.length) views.observe(element);
  }

  const changes = new window.MutationObserver(() =>
    engine.step(() => {
      draw();
      if (!element) return;
      const runs = [...waiting].sort(([a], [b]) => a.rank - b.rank);
      waiting.clear();
      for (const [run, proceed] of runs) engine.core.guard(proceed, run.tag.id);
    }),
  );
  changes.observe(document, { subtree: true, childList: true, attributes: true, characterData: true });

  const hearClick = (event: Event): void => {
    const path = event.composedPath();
    // A control group's box is empty, and its visitors click the page's own content.
    for (const [tag, box] of boxes)
      if (path.includes((box.hasAttribute(FILLED) ? box : box.parentNode) as Node))
        raise("click", tag, path[0] as Element);
  };

  const clear = (): void => {
    stop();
    changes.disconnect();
    views.disconnect();
    for (const node of [style, ...boxes.values()]) node.remove();
    putTextsBack();
    engine.shared[`slot ${name}`] = undefined;
  };
  const stop = stopAll([
    engine.on("leave", clear),
    engine.on("dispose", clear),
    listenTo(window, "click", hearClick, true),
    ...["visibilitychange", "transitionend", "animationend"].map((type) => listenTo(document, type, draw)),
  ]);

  return {
    boxes,
    whenThere(run, proceed) {
      draw();
      // Those that wait already go first, as soon as the observer tells of the element.
      return element && !waiting.size ? proceed() : void waiting.set(run, proceed);
    },
    open(tag) {
      const box = boxes.get(tag) ?? host.createElement("div");
      if (!boxes.has(tag)) unseen.add(tag);
      box.setAttribute(MARK, encodeURIComponent(`${engine.plan.identity} ${tag}`));
      box.replaceChildren();
      boxes.set(tag, box);
      draw();
      return [element as Element, box];
    },
    close(tag) {
      boxes.get(tag)?.remove();
      boxes.delete(tag);
      unseen.delete(tag);
      putTextsBack();
    },
  };
}
