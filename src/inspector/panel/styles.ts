export const STYLES = `
:host { display: block; }
* { box-sizing: border-box; }
.panel, .overlay {
  --surface: light-dark(#fff, #17181d);
  --raised: light-dark(#f7f7f9, #1e2027);
  --line: light-dark(#e4e4e9, #2e313b);
  --ink: light-dark(#1b1c22, #ececf1);
  --soft: light-dark(#5d606c, #a3a7b5);
  --accent: light-dark(#4f46e5, #a5b4fc);
  --chosen: light-dark(#eef0ff, #252843);
  --code: light-dark(#1b1c220f, #ffffff14);
  --good: light-dark(#12683a, #6fdc9c);
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
  font: 13px/1.45 system-ui, sans-serif;
  color: var(--ink);
}
.panel { container-type: inline-size; display: flex; flex-direction: column; height: 100%; min-height: 0; background: var(--surface); }
.fired, .ok { --tone: var(--good); --tint: light-dark(#e3f6ea, #15301f); }
.waiting, .delayed { --tone: light-dark(#1d55b5, #93bcff); --tint: light-dark(#e7efff, #192943); }
.held, .open, .dropped, .unsure { --tone: light-dark(#824d00, #f5c66b); --tint: light-dark(#fdf0d5, #372b12); }
.failed, .error { --tone: light-dark(#b0211b, #ffa19b); --tint: light-dark(#fde9e7, #3e1d1c); }
.spent { --tone: light-dark(#6b35b8, #cdb0fb); --tint: light-dark(#f2eafe, #2d2243); }
.inactive, .all, .kept { --tone: var(--soft); --tint: light-dark(#eeeef2, #282a33); }

h2, h3, h4, p, ul { margin: 0; padding: 0; }
ul { list-style: none; }
button, input { font: inherit; color: inherit; }
button { border: 0; padding: 0; background: none; cursor: pointer; text-align: left; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; border-radius: 6px; }
h3:focus-visible { outline: 0; }
svg { width: 16px; height: 16px; flex: none; fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round; }
code { padding: 1px 4px; border-radius: 4px; background: var(--code); color: var(--ink); font: 12px var(--mono); overflow-wrap: anywhere; }
.note { color: var(--soft); font-size: 12px; }
.badge { flex: none; padding: 1px 8px; border-radius: 10px; background: var(--tint); color: var(--tone); font-size: 11.5px; font-weight: 600; white-space: nowrap; }
.line { display: flex; align-items: center; gap: 6px; min-width: 0; }
.line > :first-child { margin-right: auto; }
.line > .note { white-space: nowrap; }
.icon { display: grid; place-items: center; flex: none; width: 28px; height: 28px; border-radius: 6px; color: var(--soft); }
.plain { display: flex; align-items: center; gap: 5px; flex: none; padding: 4px 9px; border: 1px solid var(--line); border-radius: 7px; font-size: 12px; font-weight: 500; }
.icon:hover, .plain:hover, .row:hover, .more:hover { background: var(--raised); color: var(--ink); }
.link { min-height: 24px; color: var(--accent); font-weight: 600; overflow-wrap: anywhere; }
.link:hover { text-decoration: underline; }

.bar { display: flex; align-items: center; justify-content: space-between; flex: none; padding: 0 10px 0 4px; border-bottom: 1px solid var(--line); }
.previewing { flex: none; padding: 2px 14px; background: var(--tint); color: var(--tone); font-size: 12px; }
.changes .search { padding: 2px 6px; }
.tabs { display: flex; }
.tab { padding: 10px; color: var(--soft); font-weight: 600; white-space: nowrap; }
.tab:hover { color: var(--ink); }
.tab[aria-selected=true] { color: var(--ink); box-shadow: inset 0 -2px var(--accent); }
.count { margin-left: 5px; color: var(--soft); font-size: 11.5px; font-weight: 400; font-variant-numeric: tabular-nums; }
.body, .split, .master, .detail { display: flex; flex: 1; min-width: 0; min-height: 0; }
.master, .detail { flex-direction: column; }
.split:not(.chosen) > .detail, .chosen > .master { display: none; }
.scroll { flex: 1; min-width: 0; overflow: auto; overscroll-behavior: contain; scrollbar-width: thin; }
.padded { padding: 14px; }
.empty { margin: auto; padding: 40px 28px; max-width: 300px; text-align: center; }
.empty p { margin-top: 2px; color: var(--soft); }

.tools { display: grid; gap: 8px; padding: 10px 14px; border-bottom: 1px solid var(--line); }
.search { width: 100%; padding: 6px 10px; border: 1px solid var(--line); border-radius: 8px; background: var(--raised); }
.search::placeholder { color: var(--soft); }
.chips { display: flex; flex-wrap: wrap; gap: 4px; }
.chip { min-height: 24px; padding: 2px 8px; border: 1px solid var(--line); border-radius: 12px; font-size: 12px; }
.chip b { color: var(--tone); }
.chip:hover, .chip[aria-pressed=true] { background: var(--tint); }
.chip[aria-pressed=true] { border-color: var(--tone); }
.row { display: block; width: 100%; padding: 9px 14px; border-bottom: 1px solid var(--line); }
.row[aria-current=true] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent); }
.name { min-width: 0; font-weight: 600; overflow-wrap: anywhere; }
.why { display: -webkit-box; margin-top: 2px; overflow: hidden; color: var(--soft); font-size: 12px; line-height: 1.6; overflow-wrap: anywhere; -webkit-box-orient: vertical; -webkit-line-clamp: 3; }
.why code { font-size: 11.5px; }
.more { width: 100%; padding: 12px; color: var(--accent); font-weight: 600; text-align: center; }
.entry { display: grid; grid-template-columns: 26px minmax(0, 1fr); column-gap: 10px; }
.about { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.when { flex: none; font-size: 11px; font-variant-numeric: tabular-nums; }
.kind { display: grid; place-items: center; grid-row: span 2; align-self: center; height: 26px; border-radius: 7px; background: var(--code); color: var(--soft); }
.event .kind { background: var(--chosen); color: var(--accent); }
.load .kind, .navigation .kind { background: var(--ink); color: var(--surface); }
.error .kind { background: var(--tint); color: var(--tone); }

.head { display: flex; align-items: center; gap: 6px; padding: 9px 14px 9px 8px; border-bottom: 1px solid var(--line); }
.title { flex: 1; min-width: 0; overflow-wrap: anywhere; }
h3 { font-size: 15px; line-height: 1.3; }
h4 { margin-bottom: 6px; color: var(--soft); font-size: 11px; letter-spacing: .05em; text-transform: uppercase; }
.section:not(:first-child) { margin-top: 18px; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.unseen + .section { margin-top: 0; }
.verdict { padding: 10px 12px; border-radius: 8px; background: var(--tint); font-size: 14px; line-height: 1.6; }
.verdict .badge { padding: 0; font-size: 12px; }
.verdict code { background: var(--surface); font-size: 12.5px; }
.checks { border: 1px solid var(--line); border-radius: 8px; }
.check { display: grid; grid-template-columns: 18px minmax(0, 1fr) minmax(0, 1fr); gap: 4px 8px; padding: 9px 10px; }
.check + .check { border-top: 1px solid var(--line); }
.check > .checks { grid-column: 2 / -1; margin-top: 4px; background: var(--raised); }
.mark { display: grid; place-items: center; grid-row: span 2; height: 18px; margin-top: 1px; border-radius: 50%; background: var(--tint); color: var(--tone); }
.mark svg { width: 12px; height: 12px; stroke-width: 2.2; }
.subject { grid-column: 2 / -1; font-weight: 600; }
.label { display: block; color: var(--soft); font-size: 11px; }
.open > .actual code { background: var(--tint); color: var(--tone); }
.card { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; padding: 8px 10px; border: 1px solid var(--line); border-radius: 8px; }
.card + .card, p.error + p.error { margin-top: 8px; }
p.log { padding: 4px 10px; background: var(--code); font: 12px/1.5 var(--mono); white-space: pre-wrap; overflow-wrap: anywhere; }
p.error { padding: 8px 10px; border-radius: 8px; background: var(--tint); color: var(--tone); font: 12px/1.5 var(--mono); overflow-wrap: anywhere; }

.data, .changes { font: 12px/1.6 var(--mono); overflow-wrap: anywhere; }
.data { padding: 8px 10px; border-radius: 6px; background: var(--raised); }
.pair > .branch, .query { margin-left: 3px; padding-left: 11px; border-left: 1px solid var(--line); }
.key { color: var(--soft); }
.text { color: var(--good); white-space: pre-wrap; }
.literal { color: var(--accent); }
.changes { width: 100%; border-collapse: collapse; table-layout: fixed; }
.changes th, .changes td { padding: 5px 8px 5px 0; border-bottom: 1px solid var(--line); font-weight: 400; text-align: left; vertical-align: top; }
.changes thead th { color: var(--soft); font: 11px system-ui, sans-serif; }

.badges { display: flex; flex: none; flex-wrap: wrap; align-items: center; justify-content: end; gap: 3px 4px; max-width: 60%; }
.verdict .badges { gap: 10px; max-width: none; }
.verdict .badge { background: none; }
.contact { border-top: 1px solid var(--line); }
.contacts { margin: 2px -10px 0; border-bottom: 1px solid var(--line); }
.contacts h5 { margin: 0; padding: 0 10px 4px; color: var(--soft); font-size: 12px; font-weight: 600; }
.contacts > .note, .contact > p { padding: 0 10px 6px 30px; }
.fold { display: grid; grid-template-columns: 16px minmax(0, 1fr) auto; align-items: start; gap: 4px; width: 100%; padding: 6px 10px; }
.fold:hover { background: var(--raised); }
.fold svg { margin-top: 2px; color: var(--soft); }
.fold[aria-expanded=true] svg { rotate: 90deg; }
.address { font: 12px/1.6 var(--mono); overflow-wrap: anywhere; }
.fields { width: calc(100% - 40px); margin: 0 10px 8px 30px; border-collapse: collapse; table-layout: fixed; font-size: 12px; overflow-wrap: anywhere; }
.fields th, .fields td { padding: 3px 0; border-top: 1px solid var(--line); font-weight: 400; text-align: left; vertical-align: top; }
.fields th { width: 46%; padding-right: 10px; }
.fields td, .fields .key { font-family: var(--mono); white-space: pre-wrap; }
.fields .key:not(:only-child) { font-size: 11px; }
.params > .fold { width: calc(100% + 20px); margin: -4px -10px 0; color: var(--soft); font-size: 12px; }

@container (width < 400px) {
  .save span { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
}
@container (width >= 760px) {
  .split > .master { display: flex; flex: 0 0 min(44%, 440px); border-right: 1px solid var(--line); }
  .split:not(.chosen) > .detail { display: flex; }
  .head { padding-left: 14px; }
  .head > .icon { display: none; }
}
`;

export const OVERLAY_STYLES = `
:host { all: initial !important; }
.overlay { position: fixed; z-index: 2147483647; right: 12px; bottom: 12px; direction: ltr; color-scheme: light dark; }
.overlay.is-left { right: auto; left: 12px; }
.is-open, .launcher { border: 1px solid var(--line); background: var(--surface); box-shadow: 0 12px 40px #0000002e, 0 2px 6px #00000014; }
.is-open { display: flex; flex-direction: column; width: min(440px, 100vw - 24px); height: min(760px, 100dvh - 24px); overflow: hidden; border-radius: 12px; }
.is-open.is-wide { width: min(940px, 100vw - 24px); }
.brand { display: flex; align-items: center; gap: 2px; flex: none; padding: 6px 8px 6px 14px; border-bottom: 1px solid var(--line); background: var(--raised); }
.brand > svg, .launcher > svg { color: var(--accent); stroke-width: 1.8; }
.brand h2 { margin: 0 6px 0 4px; font-size: 13px; }
.brand .note { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.brand .icon:hover { background: var(--code); }
.launcher { display: flex; align-items: center; gap: 6px; padding: 8px 12px; border-radius: 20px; font-weight: 600; }
@media print { .overlay { display: none; } }
`;
