/** `tagwright/next` for `next.config`. In server components and routes, the package's `exports` lead to `server.ts`. */

import type * as server from "./server.js";

export type { TagEventProps, TagStateProps, TagwrightProps } from "./components.js";
export { type NextOptions, withTagwright } from "./config.js";

const serverOnly = (name: string) => (): never => {
  throw Error(
    `${name} of tagwright/next works in the App Router's server components and routes. Elsewhere, use tagwright/react.`,
  );
};

/** Loads the container. Put it in the root layout, first in `<body>`. */
export const Tagwright: typeof server.Tagwright = serverOnly("Tagwright");
/** Raises an event each time that the visitor is shown this place. */
export const TagEvent: typeof server.TagEvent = serverOnly("TagEvent");
/** Writes to the state, for the events that come after it. */
export const TagState: typeof server.TagState = serverOnly("TagState");
/** For `app/container.js/route.js`: serves the container. */
export const GET: typeof server.GET = serverOnly("GET");
/** For the same route: runs the `runOn: server` tags. */
export const POST: typeof server.POST = serverOnly("POST");
