"use client";

import { HeadManagerContext } from "next/dist/shared/lib/head-manager-context.shared-runtime";
import { usePathname, useSearchParams } from "next/navigation";
import { createElement, Fragment, type ReactNode, Suspense, useContext, useEffect, useRef, useState } from "react";
import { newId } from "../../engine/signals.js";
import type { Entry } from "../../ssr/journal.js";
import { callInPage } from "../react/calls.js";
import { Snippet, type SnippetProps } from "../react/snippet.js";
import { useShowing } from "../react/use-showing.js";
import { keepState, report } from "./reporter.js";

interface LoaderProps extends SnippetProps {
  src: string;
  isDev: boolean;
  hasServerTags: boolean;
}

function PageViews({ src }: { src: string }): ReactNode {
  const address = `${usePathname()}?${useSearchParams()}`;
  useShowing(
    () => address,
    () => report(src),
  );
  return null;
}

export function Loader({ src, array, nonce, isDev, hasServerTags }: LoaderProps): ReactNode {
  // Where `next/script` finds the nonce. Reading it from `headers()` would make every page dynamic.
  const { nonce: requestNonce } = useContext(HeadManagerContext);
  const [loaded] = useState(src);
  useEffect(() => {
    if (isDev && src !== loaded) location.reload();
  }, [isDev, src, loaded]);
  return createElement(
    Fragment,
    null,
    createElement(Snippet, { src, array, nonce: nonce ?? requestNonce }),
    // A static page has no query until it is in the browser, and only what is inside the boundary waits for that.
    hasServerTags && createElement(Suspense, null, createElement(PageViews, { src })),
  );
}

export interface CallsProps {
  /** The calls, as the browser may see them. */
  json: string;
  /** For an event, what tells it from the next one in the same place. */
  event?: string;
  /** The whole calls, for the server tags. */
  report?: { src: string; sealed: string };
}

export function Calls({ json, event, report: whole }: CallsProps): ReactNode {
  const { current: home } = useRef<{ path?: string; query?: string }>({});
  const describe = (): string => {
    if (!event) return whole?.sealed ?? json;
    // A page stays mounted when only its query changes. A layout stays on other paths, whose queries are not its own.
    home.path ??= location.pathname;
    if (home.path === location.pathname) home.query = location.search;
    return `${event}${home.query}`;
  };
  useShowing(describe, () => {
    const id = newId();
    if (whole) report(whole.src, { sealed: whole.sealed, id });
    for (const call of JSON.parse(json) as Entry[]) {
      callInPage(call[0] === "trigger" ? ["trigger", call[1], { id, ...call[2] }] : call);
    }
  });
  const state = event ? undefined : whole?.sealed;
  useEffect(() => (state ? keepState(state) : undefined), [state]);
  return null;
}
