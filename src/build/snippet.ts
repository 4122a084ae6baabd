import type { Manifest } from "../manifest/types.js";
import { toScriptJson } from "../templates/html-encoders.js";

/** Queues what a page says before the container arrives. */
const STUB = `window._ddm = window._ddm || {
    e: [], l: [],
    trigger() { this.e.push([...arguments]); },
    listen() { this.l.push([...arguments]); },
    consent(choices) { this.e.push(["consent", "update", choices]); }
  };`;

/** What a site pastes into its `<head>`. */
export function snippetFor({ dataLayer }: Manifest, src = "/container.js"): string {
  const name = dataLayer?.array ?? "dataLayer";
  const array = name && (/^[a-z_$][\w$]*$/i.test(name) ? `window.${name}` : `window[${toScriptJson(name)}]`);
  return `<script>
  ${array ? `${array} = ${array} || [];\n  ` : ""}${STUB}
</script>
<script async src="${src}"></script>
`;
}
