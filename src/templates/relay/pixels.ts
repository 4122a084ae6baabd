import type { Engine } from "../../engine/types.js";

/** Loads the images that gallery templates have asked for in the relay's answer. */
export function loadPixels(response: Response, { host: { window } }: Engine): void {
  const load = ({ pixels = [] }: { pixels?: string[] }): void => {
    for (const url of pixels) if (window) new window.Image().src = url;
  };
  response.json().then(load, () => {});
}
