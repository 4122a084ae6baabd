import { shopView, titleOf } from "./public/views.js";

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#a8492d" d="M6 1h4v3a6 6 0 1 1-4 0z"/></svg>`;

const panel = () => `
  <aside aria-label="Collector">
    <div class="row"><h2>Hits received <span id="hit-count">0</span></h2><button id="clear">Clear</button></div>
    <p>What the tags send, as a collector on this machine receives it.</p>
    <div id="choices">
      <p data-category="analytics">Analytics <output>undecided</output></p>
      <p data-category="marketing">Advertising <output>undecided</output></p>
      <p data-category="personalization">Personalisation <output>undecided</output></p>
      <button id="choose">Change</button>
    </div>
    <ol id="hits" tabindex="0" aria-label="Hits, newest first"></ol>
  </aside>`;

/** The whole page. `tags` is the HTML that Tagwright adds to its head and body. */
export const documentOf = ({ state, nonce, tags }) => `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${titleOf(state)}</title>
  <link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
  <link rel="stylesheet" href="/banner/cookieconsent.css">
  <link rel="stylesheet" href="/shop.css">
  <link rel="stylesheet" href="/hits.css">
  ${tags.head}
  <script type="module" nonce="${nonce}" src="/app.js"></script>
  <script type="module" nonce="${nonce}" src="/banner.js"></script>
  <script type="module" nonce="${nonce}" src="/hits.js"></script>
</head>
<body>
  <div id="shop"${tags.hasAnnounced ? " data-announced" : ""}>${shopView(state)}</div>
  ${panel()}
  ${tags.body}
</body>
</html>`;
