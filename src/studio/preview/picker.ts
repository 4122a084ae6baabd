import { CONTROLS, controlOf, selectorsFor } from "../../inspector/selectors.js";
import type { Notice } from "./protocol.js";

/** While the analyst picks an element, neither the site nor a tag hears the pointer or the keys. */
const SWALLOWED =
  "click dblclick auxclick contextmenu mousedown mouseup mousemove pointerdown pointerup pointermove touchstart touchend keydown keyup keypress";

const BOX =
  "all: initial; position: fixed; z-index: 2147483647; pointer-events: none; box-sizing: border-box; border-radius: 4px; background: #4f46e533; outline: 4px solid #4f46e5; box-shadow: 0 0 0 7px #fff";

const isSeen = (element: Element): boolean => element.getClientRects().length > 0;

/** Listens from now on, so as to be ahead of the site's own listeners. It gives the function that starts or stops it. */
export function preparePicker(tell: (notice: Notice) => void): (isOn: boolean, closest?: string) => void {
  const box = document.createElement("tagwright-picker");
  box.style.cssText = BOX;
  box.popover = "manual";
  let isPicking = false;
  let closest: string | undefined;
  let current: Element | undefined;

  const draw = (): void => {
    if (!isPicking || !current) {
      box.remove();
      return;
    }
    const { left, top, width, height } = current.getBoundingClientRect();
    Object.assign(box.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    if (box.isConnected) return;
    document.documentElement.append(box);
    // Above the site's own dialogs.
    box.showPopover?.();
  };
  const point = (element?: Element | null): void => {
    if (!element || element === current || element === document.documentElement) return;
    current = element;
    draw();
    const [pointing] = selectorsFor(element);
    if (pointing) tell({ pointing });
  };
  const end = (element?: Element): void => {
    isPicking = false;
    draw();
    tell({ picked: element ? selectorsFor(element) : [] });
  };

  const targetOf = (event: Event): Element | undefined => {
    const element = event.composedPath().find((node) => node instanceof Element);
    return element && ((closest && element.closest(closest)) || controlOf(element));
  };
  const step = (by: number): Element | undefined => {
    const all = [...document.querySelectorAll(closest ?? CONTROLS)].filter(isSeen);
    const side = by > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
    const further = all.filter((each) => current && current.compareDocumentPosition(each) & side);
    return (further[0] ? further : all).at(by > 0 ? 0 : -1);
  };
  const onKey = ({ key, shiftKey }: KeyboardEvent): void => {
    if (key === "Escape") end();
    else if (key === "Enter" && current) end(current);
    else if (key === "ArrowUp") point(current?.parentElement);
    else if (key === "ArrowDown") point([...(current ?? document.body).children].find(isSeen));
    else if (key === "ArrowLeft" || (key === "Tab" && shiftKey)) point(step(-1));
    else if (key === "ArrowRight" || key === "Tab") point(step(1));
    current?.scrollIntoView({ block: "nearest" });
  };

  const hear = (event: Event): void => {
    if (!isPicking || !event.isTrusted) return;
    event.stopImmediatePropagation();
    // A touch that is prevented makes no click.
    if (!event.type.startsWith("touch")) event.preventDefault();
    const target = event instanceof MouseEvent ? targetOf(event) : undefined;
    if (event instanceof KeyboardEvent && event.type === "keydown") onKey(event);
    else if (event.type === "pointermove") point(target);
    // A disabled control gets no click.
    else if (event.type === "click" || (event.type === "pointerup" && target?.matches(":disabled"))) end(target);
  };
  for (const type of SWALLOWED.split(" "))
    addEventListener(type, hear, { capture: true, passive: type.startsWith("touch") });
  for (const type of ["scroll", "resize"]) addEventListener(type, draw, true);

  return (isOn, within) => {
    [isPicking, closest, current] = [isOn, within, undefined];
    draw();
  };
}
