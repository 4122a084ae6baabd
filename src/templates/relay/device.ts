import type { Getter } from "../../engine/types.js";

/** What a gallery template's event tells of the browser, in the forms that Google's own script gives it. */

export const deviceLanguage: Getter = ({ engine }) => engine.host.window?.navigator.language.toLowerCase();

export const deviceScreen: Getter = ({ engine: { host } }) =>
  `${host.window?.screen.width}x${host.window?.screen.height}`;

export const deviceViewport: Getter = ({ engine: { host } }) =>
  `${host.window?.innerWidth}x${host.window?.innerHeight}`;

export const deviceEncoding: Getter = ({ engine }) => engine.host.window?.document.characterSet;

/** By the name under which the container forwards each. */
export const DEVICE_VALUES: Record<string, Getter> = {
  "device.language": deviceLanguage,
  "device.screen": deviceScreen,
  "device.viewport": deviceViewport,
  "device.encoding": deviceEncoding,
};
