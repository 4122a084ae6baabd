import { createHash } from "node:crypto";

/** The page behind a shared preview's link. Whoever opens it need not be in the team, so it stands alone. */

const SCRIPT = `
const [about, status, start, stop] = ["about", "status", "start", "stop"].map((id) => document.getElementById(id));
const link = location.hash.slice(1);
const fail = (error) => (status.textContent = error.message);
async function post(step) {
  const response = await fetch("/v1/share/" + step, { method: "POST", body: JSON.stringify({ link }) });
  const answer = await response.json();
  if (!response.ok) throw Error(answer.error);
  return answer;
}
const onClick = (button, step, done) =>
  button.addEventListener("click", () => post(step).then(() => (status.textContent = done), fail));
onClick(start, "start", "The preview is on. Open the site in this browser, or reload it.");
onClick(stop, "stop", "The preview is off. Reload the site to get the live tags.");
addEventListener("hashchange", () => location.reload());
if (link)
  post("about").then(({ workspace, by, expiresAt }) => {
    document.querySelector("h1").textContent = "Preview of “" + workspace + "”";
    about.textContent =
      by + " has shared this workspace. If you start the preview, the site runs the workspace's tags in this browser only, until " +
      new Date(expiresAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }) +
      ". They may not have been reviewed, and they really send their data.";
    start.hidden = false;
  }, fail);
`;

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.55 Inter, system-ui, sans-serif; }
body { margin: 0; color: light-dark(#1b1d24, #eceef3); background: light-dark(#f6f7f9, #17181d); }
main { max-width: 30rem; margin: 15vh auto; padding: 0 1.5rem; overflow-wrap: anywhere; }
h1 { font-size: 1.4rem; }
button { margin-right: 0.5rem; padding: 0.5rem 1rem; border: 1px solid #8888; border-radius: 6px; font: inherit; color: inherit; background: none; cursor: pointer; }
#start { border-color: #4f46e5; color: #fff; background: #4f46e5; }
#status { font-weight: 600; }
`;

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export const SHARE_POLICY = `default-src 'none'; script-src ${hashOf(SCRIPT)}; style-src ${hashOf(STYLE)}; img-src data:; connect-src 'self'; frame-ancestors 'none'`;

export const SHARE_HTML = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Shared preview · Tagwright</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main>
<h1>Shared preview</h1>
<p id="about">Here you can stop a preview that you have started in this browser.</p>
<button id="start" hidden>Start the preview</button><button id="stop">Stop the preview</button>
<p id="status" role="status"></p>
</main>
<script type="module">${SCRIPT}</script>
</html>`;
