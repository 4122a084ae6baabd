import { openTaps } from "../../inspector/contacts/open-taps.js";
import type { Follower, Outgoing } from "../../inspector/contacts/taps.js";
import type { Settings } from "./protocol.js";

const isLoopback = ({ hostname }: URL): boolean => ["127.0.0.1", "localhost"].includes(hostname);

/** A picture in a banner, as opposed to a pixel. */
const isPicture = ({ by, url }: Outgoing): boolean =>
  by === "img" && !url.search && /\.(png|jpe?g|webp|avif|svg)$/i.test(url.pathname);

/** Nothing is behind the test page, and its host is never contacted. A server on this machine is the author's own. */
function keepsOnTestPage({ origin, isSending }: Settings, { url }: Outgoing, follower?: Follower): boolean {
  if (url.origin === location.origin) return true;
  // A relay would pass the event on to its vendors.
  if (isLoopback(url)) return !isSending && !!follower?.isForRelay;
  return !isSending || url.hostname === new URL(origin).hostname;
}

/** The site must go on working, so only what tags send is kept, and what looks like a hit whoever sends it. */
function keepsOnSite({ site, isSending }: Settings, request: Outgoing, follower?: Follower): boolean {
  const { by, url, isOneWay } = request;
  const isNear = url.origin === location.origin || url.origin === site;
  if (isSending) return false;
  if (!follower) return !!isOneWay && !isNear;
  return !((isNear || isLoopback(url)) && (by === "script" || isPicture(request)));
}

/** Keeps tags' requests from being sent. On the test page, its Content Security Policy stops what goes another way. */
export function keepRequests(settings: Settings, onKept: (url: string) => void): void {
  const hits = settings.hits.map((source) => RegExp(source));
  const unfollowed: Follower = { tell() {} };
  openTaps().keeps = (request, follower) => {
    const { href, origin } = request.url;
    // The site's own copy of a vendor's library may send before the container has come.
    const known = follower ?? (hits.some((pattern) => pattern.test(href)) ? unfollowed : undefined);
    const isKept = (settings.site ? keepsOnSite : keepsOnTestPage)(settings, request, known);
    if (isKept && (settings.site || origin !== location.origin)) onKept(href.replace(location.origin, settings.origin));
    return isKept;
  };
  if (!settings.site) addEventListener("securitypolicyviolation", ({ blockedURI }) => onKept(blockedURI));
}
