import { runInContext, type Script } from "node:vm";
import { Window as HappyWindow } from "happy-dom";
import type { DataLayer } from "../../data-layer/types.js";
import { SETTLE_TIME } from "../../triggers/sightings.js";
import { Clock } from "./clock.js";
import { goOffline, offlineSettings, type SentRequest } from "./network.js";
import { Viewport } from "./viewport.js";
import type { Visitor } from "./visitor.js";

export type PageWindow = Window & typeof globalThis & { _ddm: DataLayer };

export interface PageOptions {
  url: string;
  referrer: string;
  time: number;
  visitor: Visitor;
  onRequest(request: SentRequest): void;
}

const STATES: DocumentReadyState[] = ["loading", "interactive", "complete"];

/** One page load in happy-dom, with a clock of its own and no network. */
export class Page {
  readonly window: PageWindow;
  readonly clock: Clock;
  readonly viewport: Viewport;
  readyState: DocumentReadyState = "loading";
  readonly #happy: HappyWindow;
  readonly #visitor: Visitor;
  #lastRoute?: { elements: Set<Element>; leftAt: number };

  static async open(options: PageOptions): Promise<Page> {
    const happy = new HappyWindow({ url: options.url, settings: offlineSettings(options.onRequest) });
    // Its own `load` must be over, since a scenario says when the page loads.
    await happy.happyDOM.waitUntilComplete();
    return new Page(happy, options);
  }

  private constructor(happy: HappyWindow, { referrer, time, visitor, onRequest }: PageOptions) {
    const window = happy as unknown as PageWindow;
    const clock = new Clock(time);
    this.#happy = happy;
    this.#visitor = visitor;
    this.window = window;
    this.clock = clock;
    this.viewport = new Viewport(window);

    const globals = { ...clock.globals((task) => this.guard(task)), crypto: visitor.crypto(), cookieStore: undefined };
    for (const [name, value] of Object.entries(globals)) {
      Object.defineProperty(window, name, { value, configurable: true, writable: true });
    }
    window.Math.random = () => visitor.random(6).readUIntBE(0, 6) / 2 ** 48;
    Object.defineProperties(window.document, {
      referrer: { value: referrer },
      readyState: { get: () => this.readyState },
      cookie: { get: () => visitor.cookies(clock.now), set: (text) => visitor.setCookie(String(text), clock.now) },
    });
    for (const [items, store] of this.#stores()) for (const [key, value] of items) store.setItem(key, value);
    goOffline(happy, onRequest, (code) => this.guard(() => runInContext(code, happy)));
  }

  #stores(): [Map<string, string>, Storage][] {
    return [
      [this.#visitor.storage, this.window.localStorage],
      [this.#visitor.sessionStorage, this.window.sessionStorage],
    ];
  }

  /** Runs a task of the page. As in a browser, its exception becomes an `error` event. */
  guard(task: () => void): void {
    try {
      task();
    } catch (error) {
      const { window } = this;
      window.dispatchEvent(new window.ErrorEvent("error", { error: error as Error, message: String(error) }));
    }
  }

  /** Runs a script whose value is a function of the window. */
  run(script: Script): void {
    script.runInContext(this.#happy)(this.window);
  }

  /** Whether a promise was made by this page's code. */
  owns(promise: Promise<unknown>): boolean {
    return promise instanceof this.window.Promise;
  }

  /** Adds markup to the body and gives its nodes. Attributes of an `<html>` or `<body>` in it go to the page's own. */
  insert(html: string): ChildNode[] {
    const { document } = this.window;
    const template = document.createElement("template");
    template.innerHTML = html.replace(/<!doctype[^>]*>|<\/?(html|head|body)\b[^>]*>/gi, "");
    for (const [, name = "", attributes] of html.matchAll(/<(html|body)\b([^>]*)>/gi)) {
      const holder = document.createElement("div");
      holder.innerHTML = `<div${attributes}></div>`;
      for (const each of holder.firstElementChild?.attributes ?? [])
        document.querySelector(name)?.setAttribute(each.name, each.value);
    }
    const nodes = [...template.content.childNodes];
    document.body.append(...nodes);
    return nodes;
  }

  /** Goes on loading up to that state, with the events that come on the way. */
  async loadTo(state: DocumentReadyState): Promise<void> {
    const { window } = this;
    for (const next of STATES.slice(STATES.indexOf(this.readyState) + 1, STATES.indexOf(state) + 1)) {
      await this.clock.settle();
      this.readyState = next;
      window.document.dispatchEvent(new window.Event("readystatechange"));
      if (next === "complete") window.dispatchEvent(new window.Event("load"));
      else window.document.dispatchEvent(new window.Event("DOMContentLoaded", { bubbles: true }));
    }
  }

  /** A router is about to show another route. */
  leaveRoute(): void {
    this.viewport.reset();
    this.#lastRoute = { elements: new Set(this.window.document.querySelectorAll("*")), leftAt: this.clock.now };
  }

  /** Lets time pass until an element that the last route left behind counts for this one. */
  async outlastRoute(element: Element): Promise<void> {
    const { elements, leftAt = 0 } = this.#lastRoute ?? {};
    const time = leftAt + SETTLE_TIME - this.clock.now;
    if (!elements?.has(element) || time <= 0) return;
    await this.clock.advance(time);
    await this.clock.settle();
  }

  /** The visitor goes elsewhere. */
  async leave(): Promise<void> {
    const { window } = this;
    Object.defineProperties(window.document, { hidden: { value: true }, visibilityState: { value: "hidden" } });
    window.document.dispatchEvent(new window.Event("visibilitychange", { bubbles: true }));
    window.dispatchEvent(new window.Event("pagehide"));
    await this.clock.settle();
    for (const [items, store] of this.#stores()) {
      items.clear();
      for (const key of Object.keys(store)) items.set(key, store.getItem(key) ?? "");
    }
    await this.close();
  }

  close(): Promise<void> {
    return this.#happy.happyDOM.close();
  }
}
