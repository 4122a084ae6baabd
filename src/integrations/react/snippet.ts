"use client";

import { createElement, Fragment, type ReactNode, useInsertionEffect, useState, useSyncExternalStore } from "react";
import { scripts } from "../../browser/scripts.js";
import { stubScript } from "../../templates/stub.js";

export interface SnippetProps {
  /** The container's address. Default: `/container.js`. */
  src?: string;
  /** For a Content Security Policy. In the browser the default is the nonce of the page's other scripts. */
  nonce?: string;
  /** The manifest's `dataLayer.array`. Default: `dataLayer`. */
  array?: string | false;
}

/** React runs no inline script that it makes in the browser. */
function insert(stub: string, src: string, nonce?: string): void {
  const { href } = new URL(src, document.baseURI);
  if ([...document.scripts].some((script) => script.src === href)) return;
  const { createElement, trust } = scripts(window);
  if (!createElement || !trust) return;
  for (const fields of [{ text: trust("Script", stub) }, { src: trust("ScriptURL", src) }]) {
    const script = createElement("script");
    if (nonce) script.setAttribute("nonce", nonce);
    document.head.append(Object.assign(script, fields));
  }
}

const nothing = (): void => {};
const subscribe = () => nothing;

/** The snippet, whether the page is rendered on a server or in the browser. */
export function Snippet({ src = "/container.js", nonce, array = "dataLayer" }: SnippetProps): ReactNode {
  const isServersRender = useSyncExternalStore(
    subscribe,
    () => false,
    () => true,
  );
  // A page has one container for life, so later props change nothing.
  const [first] = useState({ isInHtml: isServersRender, stub: { __html: stubScript(array) }, src, nonce });
  // The earliest kind of effect, so that the page's own effects find the data layer.
  useInsertionEffect(() => {
    if (!first.isInHtml) insert(first.stub.__html, first.src, first.nonce);
  }, [first]);
  if (!first.isInHtml) return null;

  // Browsers hide a nonce from the attribute that React would compare.
  const both = { nonce: first.nonce, suppressHydrationWarning: true };
  return createElement(
    Fragment,
    null,
    createElement("script", { ...both, dangerouslySetInnerHTML: first.stub }),
    // Without a handler, React would move it up, ahead of the stub and of the site's consent defaults.
    createElement("script", { ...both, async: true, src: first.src, onLoad: nothing }),
  );
}
