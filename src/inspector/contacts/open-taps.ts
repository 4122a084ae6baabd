import { tapElements } from "./element-taps.js";
import { type Taps, tapFetch, tapXhr } from "./taps.js";

/** The page's one set of taps. The preview opens them ahead of the site's scripts, and its container finds them there. */
export function openTaps(): Taps {
  const holder = window as { _tagwrightTaps?: Taps };
  const taps = holder._tagwrightTaps ?? { files: [] };
  if (!holder._tagwrightTaps) for (const tap of [tapFetch, tapXhr, tapElements]) tap(taps);
  holder._tagwrightTaps = taps;
  if (document.currentScript instanceof HTMLScriptElement) taps.files.push(document.currentScript.src);
  return taps;
}
