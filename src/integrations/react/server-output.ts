"use client";

import { createElement, type ReactNode, useState } from "react";

export interface ServerOutputProps {
  /** The `head` or the `body` that `page.render()` gave. The browser hydrates without it. */
  html?: string;
}

/** Writes a server's output into React's own tree, and leaves it alone from then on. */
export function ServerOutput({ html = "" }: ServerOutputProps): ReactNode {
  // React writes the content again whenever it gets another object, and each pixel would be sent twice.
  const [content] = useState({ __html: html });
  // biome-ignore lint/security/noDangerouslySetInnerHtml: the renderer has encoded each value for its place.
  return createElement("div", { dangerouslySetInnerHTML: content, suppressHydrationWarning: true });
}
