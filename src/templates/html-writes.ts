import type { Stop } from "../data-layer/types.js";
import { shared } from "../engine/signals.js";
import type { Engine } from "../engine/types.js";
import { builtIn } from "../manifest/dom.js";
import { pageOf } from "./page.js";

/** A script whose writes are wanted. */
interface Writer {
  script: Element;
  write(text: string): void;
}

interface Diversion {
  writers: Writer[];
  restore?: Stop;
}

/** Once a page is parsed, `document.open` and `document.write` would wipe it, or be ignored. */
function divert(document: Document, writers: Writer[]): Stop {
  // An inline script is a writer only while it runs, so all that is written meanwhile is its doing.
  const find = (): Writer | undefined =>
    writers.find(({ script }) => script === builtIn(document, "currentScript")) ??
    writers.find(({ script }) => !script.hasAttribute("src"));

  const undo = (["write", "writeln", "open", "close"] as const).map((name) => {
    const before = Object.getOwnPropertyDescriptor(document, name);
    const original = document[name];
    const value = (...texts: unknown[]): unknown => {
      const writer = find();
      if (!writer) return Reflect.apply(original, document, texts);
      if (name === "open") return document;
      if (name !== "close") writer.write(texts.map(String).join("") + (name === "writeln" ? "\n" : ""));
    };
    // This fails if an element of the page has the name, and then no script can call the method either.
    Reflect.defineProperty(document, name, { value, configurable: true, writable: true });
    return () => {
      // Code that has wrapped ours since must keep its own wrapper.
      if (document[name] !== value) return;
      if (before) Reflect.defineProperty(document, name, before);
      else Reflect.deleteProperty(document, name);
    };
  });
  return () => {
    for (const each of undo) each();
  };
}

/** Hands over what a script writes, until stopped. What the page's own scripts write goes to the page as ever. */
export function catchWrites(engine: Engine, writer: Writer): Stop {
  const diversion = shared(engine.core, "document.write", (): Diversion => ({ writers: [] }));
  const { writers } = diversion;
  diversion.restore ??= divert(pageOf(engine).window.document, writers);
  writers.unshift(writer);
  return () => {
    writers.splice(writers.indexOf(writer), 1);
    if (writers.length) return;
    diversion.restore?.();
    diversion.restore = undefined;
  };
}
