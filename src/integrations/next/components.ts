/**
 * The server components. Next.js also renders them for a prefetch and at build time, and not at all for Back. So they
 * fire nothing: each hands its calls to a client component, which makes them when the visitor sees it.
 */

import { createElement, type ReactNode } from "react";
import { release } from "tagwright/next/release";
import { toJson } from "../../engine/text.js";
import { type Entry, withoutPrivate } from "../../ssr/journal.js";
import { Calls, type CallsProps, Loader } from "./client.js";

export interface TagwrightProps {
  /** Default: the nonce that Next.js has found in the request's `Content-Security-Policy`. */
  nonce?: string;
}

export interface TagEventProps {
  name: string;
  /** The event's `data`. It goes to the browser as JSON, without the manifest's `private` paths. */
  data?: unknown;
  /** `{{event.id}}`. Default: a new one for each showing. */
  id?: string | number;
}

export interface TagStateProps {
  /** By path, as for `dataLayer.set`. */
  values: Record<string, unknown>;
}

export function Tagwright({ nonce }: TagwrightProps): ReactNode {
  const { src, array, isDev, server } = release();
  return createElement(Loader, { src, array, nonce, isDev, hasServerTags: !!server });
}

function handOver(calls: Entry[], event?: string): ReactNode {
  const { private: hidden, server, src } = release();
  const json = toJson(calls.flatMap((call) => withoutPrivate(call, hidden)));
  const props: CallsProps = { json, event };
  return createElement(Calls, server ? { ...props, report: { src, sealed: server.seal(calls) } } : props);
}

export function TagEvent({ name, data, id }: TagEventProps): ReactNode {
  if (!name || typeof name !== "string") throw Error('<TagEvent> needs a name, as in <TagEvent name="view_item" />.');
  return handOver([["trigger", name, { data, id: id?.toString() }]], toJson([name, id]));
}

export function TagState({ values }: TagStateProps): ReactNode {
  if (!values || typeof values !== "object")
    throw Error("<TagState> needs values, as in <TagState values={{ user }} />.");
  return handOver(Object.entries(values).map(([path, value]) => ["set", path, value]));
}
