import type { HandlerContext, Run } from "../../engine/types.js";
import { isCode } from "../../templates/html-spent.js";
import { pageOf } from "../../templates/page.js";
import type { Actor, Actors } from "./actors.js";

/** Marks the code that an author wrote, so that a stack trace tells whose firing it is. */

/** Puts a setter of the element's own in front of its prototype's. */
function overrideSetter(
  element: Element,
  name: string,
  set: (value: unknown, proceed: (value: unknown) => void) => void,
): void {
  const prototype = Object.getPrototypeOf(element);
  Object.defineProperty(element, name, {
    configurable: true,
    get: () => Reflect.get(prototype, name, element),
    set: (value) => set(value, (given) => Reflect.set(prototype, name, given, element)),
  });
}

/** Runs a template that holds HTML with a host whose elements are this firing's, however late it makes them. */
export function runMarkedHtml(actors: Actors, actor: Actor, run: Run, context: HandlerContext): unknown {
  const host = pageOf(run.engine);
  const mark = actors.name(actor);
  const createElement: typeof host.createElement = (name) => {
    const element = actors.own(host.createElement(name), actor);
    if (element instanceof HTMLScriptElement) {
      overrideSetter(element, "text", (code, proceed) =>
        proceed(String(code) && isCode(element) ? host.trust("Script", `${code}\n//# sourceURL=${mark}`) : code),
      );
    } else if (element instanceof HTMLTemplateElement) {
      overrideSetter(element, "innerHTML", (html, proceed) => {
        actors.as(actor, () => proceed(html));
        for (const inside of element.content.querySelectorAll("*")) actors.own(inside, actor);
      });
    }
    return element;
  };
  const engine = Object.assign(Object.create(run.engine), { host: { ...host, createElement } });
  return run.tag.template?.(context as never, { ...run, engine });
}

/** Awaits a handler in a function named by a mark. Chromium shows that name in stack traces after each `await`. */
export function awaitMarked(actors: Actors, actor: Actor, result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  const wait = async (): Promise<unknown> => await result;
  return Object.defineProperty(wait, "name", { value: actors.name(actor) })();
}
