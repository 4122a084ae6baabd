import { vimeo } from "../../triggers/video/vimeo.js";
import { youtube } from "../../triggers/video/youtube.js";
import type { PageWindow } from "./page.js";

/** Has an element say what a real player of its kind says, so that the container's own code does the counting. */

export interface Media {
  url?: string;
  title?: string;
  /** In seconds, and infinite for a live stream. */
  duration: number;
}

/** `rest` is between two steps, when the scenario's clock may run on while the player does not. */
export type Deed = "load" | "play" | "move" | "seek" | "pause" | "end" | "rest";

export type Tell = (deed: Deed, time: number, media: Media) => void;

const MEDIA_EVENTS = {
  load: "emptied",
  play: "playing",
  move: "timeupdate",
  seek: "seeking",
  pause: "pause",
  end: "ended",
  rest: "waiting",
};

const mediaElement =
  (window: PageWindow, element: Element): Tell =>
  (deed, currentTime, { url, title, duration }) => {
    const written = (element.getAttribute("src") ? element : element.querySelector("source"))?.getAttribute("src");
    const currentSrc = url ?? (written ? new URL(written, window.location.href).href : "");
    const state = { currentSrc, currentTime, duration, readyState: 4, paused: deed === "pause", ended: deed === "end" };
    for (const [name, value] of Object.entries(state))
      Object.defineProperty(element, name, { value, configurable: true });
    if (title && element.getAttribute("title") !== title) element.setAttribute("title", title);
    element.dispatchEvent(new window.Event(MEDIA_EVENTS[deed]));
  };

type Post = (message: object) => void;

const YOUTUBE_STATES = { load: 5, play: 1, move: 1, seek: 3, pause: 2, end: 0, rest: 3 };

const youtubeFrame =
  (post: Post): Tell =>
  (deed, currentTime, { url, title, duration }) => {
    const videoData = { video_id: url && /[?&]v=([^&]*)/.exec(url)?.[1], title, isLive: duration === Infinity };
    post({ event: "infoDelivery", info: { playerState: YOUTUBE_STATES[deed], currentTime, duration, videoData } });
  };

const VIMEO_EVENTS = {
  load: "ready",
  play: "play",
  move: "timeupdate",
  seek: "seeked",
  pause: "pause",
  end: "ended",
  rest: "bufferstart",
};

const vimeoFrame =
  (post: Post): Tell =>
  (deed, seconds, { url, title, duration }) => {
    post({ event: VIMEO_EVENTS[deed], data: { seconds, duration: duration === Infinity ? 0 : duration } });
    if (deed !== "load") return;
    if (url) post({ event: "loaded", data: { id: /\d*$/.exec(url)?.[0] } });
    post({ method: "getVideoTitle", value: title });
  };

/** Nothing for an element that is no player. */
export function standInFor(window: PageWindow, element: Element): Tell | undefined {
  if (element.matches("video, audio")) return mediaElement(window, element);
  if (!(element instanceof window.HTMLIFrameElement) || !URL.canParse(element.src)) return;
  const { origin } = new URL(element.src);
  // A scenario's frames load nothing, and so have no window of their own.
  if (!element.contentWindow) Object.defineProperty(element, "contentWindow", { value: { postMessage() {} } });
  const post: Post = (message) => {
    const event = new window.MessageEvent("message", {
      origin,
      source: element.contentWindow,
      data: JSON.stringify(message),
    });
    window.dispatchEvent(event);
  };
  if (youtube.origin.test(element.src)) return youtubeFrame(post);
  if (vimeo.origin.test(element.src)) return vimeoFrame(post);
}
