// Each piece stands on the line y = 200 of a 240 × 240 drawing.

const CLAY = "#e9d8c0";

const PIECES = {
  "moon-vase": {
    wall: "#f1dfd0",
    glaze: "#b9573a",
    body: "M103 66h34c0 8-3 12-2 19 26 7 44 29 44 56 0 27-16 49-36 59h-46c-20-10-36-32-36-59 0-27 18-49 44-56 1-7-2-11-2-19z",
    bare: 158,
    behind: `<path d="M120 70c2-18 10-34 26-48M131 40c-8-4-13-10-15-18" fill="none" stroke="#6b5540" stroke-width="1.8" stroke-linecap="round"/>
      <g fill="#d9a441"><circle cx="147" cy="21" r="4.5"/><circle cx="115" cy="20" r="4"/><circle cx="140" cy="36" r="3"/><circle cx="120" cy="47" r="3"/></g>`,
  },
  "morning-mug": {
    wall: "#dbe6e6",
    glaze: "#2f6470",
    body: "M68 104h88v78c0 10-8 18-18 18h-52c-10 0-18-8-18-18z",
    bare: 178,
    behind: `<path d="M152 122h12c26 0 26 50 0 50h-12" fill="none" stroke="#27545f" stroke-width="11"/>
      <path d="M100 90c-9-13 9-19 0-34M124 90c-9-13 9-19 0-34" fill="none" stroke="#fff" stroke-width="4" stroke-linecap="round"/>`,
  },
  "slow-teapot": {
    wall: "#e3e7d5",
    glaze: "#66784a",
    body: "M98 108h48c20 9 33 27 33 49 0 19-9 34-22 43h-70c-13-9-22-24-22-43 0-22 13-40 33-49z",
    bare: 184,
    behind: `<path d="M90 116c-8-76 72-76 64 0" fill="none" stroke="#a9783f" stroke-width="6"/>
      <path d="M72 178c-24-8-22-36-40-54l11-5c14 10 17 22 31 24z" fill="#596a40"/>
      <path d="M100 109c4-14 40-14 44 0z" fill="#4f5f38"/><circle cx="122" cy="94" r="6" fill="#4f5f38"/>`,
  },
  "harvest-bowl": {
    wall: "#f5e8c8",
    glaze: "#cf922f",
    body: "M38 130h164c-2 30-24 54-56 62v8h-52v-8c-32-8-54-32-56-62z",
    bare: 176,
    behind: `<circle cx="92" cy="124" r="23" fill="#c2553a"/><circle cx="150" cy="127" r="20" fill="#8c9a54"/><circle cx="123" cy="118" r="22" fill="#dd7a3c"/>
      <path d="M123 97c2-12 12-16 22-14-2 10-10 15-22 14z" fill="#55693f"/>`,
  },
  "sill-planter": {
    wall: "#f3e0dc",
    glaze: "#d08a7c",
    body: "M76 128h88l-9 62h11v4c0 3-3 6-6 6h-80c-3 0-6-3-6-6v-4h11z",
    bare: 172,
    behind: `<g fill="#4d6b4b"><path d="M120 130c-20-34-16-66 0-92 16 26 20 58 0 92z"/></g>
      <g fill="#6c8a5f"><path d="M116 130c-30-12-46-36-48-64 28 10 44 32 48 64z"/><path d="M124 130c30-12 46-36 48-64-28 10-44 32-48 64z"/></g>`,
  },
  "stem-bottle": {
    wall: "#dfe0ea",
    glaze: "#343a5c",
    body: "M111 78h18v34c0 12 26 18 26 42v34c0 7-5 12-12 12h-46c-7 0-12-5-12-12v-34c0-24 26-30 26-42z",
    bare: 180,
    behind: `<path d="M120 80c0-14-2-24-7-36" fill="none" stroke="#5d7350" stroke-width="2.2"/>
      <g fill="#fffaf0"><circle cx="111" cy="26" r="8"/><circle cx="121" cy="34" r="8"/><circle cx="117" cy="45" r="8"/><circle cx="104" cy="45" r="8"/><circle cx="101" cy="33" r="8"/></g>
      <circle cx="111" cy="37" r="5" fill="#d9a441"/>`,
  },
};

/** `id` keeps the clip paths of two drawings of one piece apart. */
function piece(sku, id) {
  const { glaze, body, bare, behind } = PIECES[sku];
  return `<ellipse cx="126" cy="200" rx="62" ry="5" fill="#3b2a1a" opacity=".14"/>${behind}
    <clipPath id="${id}"><path d="${body}"/></clipPath>
    <g clip-path="url(#${id})">
      <rect width="240" height="240" fill="${glaze}"/>
      <path d="M0 ${bare}q30-7 60 0t60 0t60 0t60 0V240H0z" fill="${CLAY}"/>
      <path d="M138 40c22 60 20 120-4 170h106V40z" fill="#1d1209" opacity=".11"/>
      <ellipse cx="92" cy="142" rx="5" ry="20" fill="#fff" opacity=".16"/>
    </g>`;
}

export const artOf = (sku) =>
  `<svg class="art" viewBox="0 0 240 240" aria-hidden="true">
    <rect width="240" height="240" fill="${PIECES[sku].wall}"/>
    <rect y="194" width="240" height="46" fill="#3b2a1a" opacity=".06"/>${piece(sku, sku)}
  </svg>`;

export const shelfArt = () =>
  `<svg viewBox="0 0 440 240" aria-hidden="true">
    <circle cx="250" cy="118" r="104" fill="#e9c9a8"/>
    <rect x="8" y="199" width="424" height="9" rx="3" fill="#a9783f"/>
    <g transform="translate(-6 20) scale(.9)">${piece("stem-bottle", "shelf-1")}</g>
    <g transform="translate(96)">${piece("moon-vase", "shelf-2")}</g>
    <g transform="translate(268 72) scale(.64)">${piece("morning-mug", "shelf-3")}</g>
  </svg>`;
