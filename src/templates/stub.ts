import { toScriptJson } from "./html-encoders.js";

/** Script that queues what a page says before the container arrives. */
export function stubScript(arrayName: string | false): string {
  const isPlainName = /^[a-z_$][\w$]*$/i.test(`${arrayName}`);
  const array = isPlainName ? `window.${arrayName}` : `window[${toScriptJson(arrayName)}]`;
  return `${arrayName ? `${array} = ${array} || [];\n` : ""}window._ddm = window._ddm || {
  e: [], l: [],
  trigger() { this.e.push([...arguments]); },
  listen() { this.l.push([...arguments]); },
  consent(choices) { this.e.push(["consent", "update", choices]); }
};`;
}
