/** The names that a selector may hold. */

const words = (text: string): string[] => text.trim().split(/\s+/);

/** Those that take no argument, as far as `querySelector` knows them. */
export const PSEUDO_CLASSES = words(`
  active active-view-transition any-link autofill checked current default defined disabled empty enabled first-child
  first-of-type focus focus-visible focus-within fullscreen future host hover in-range indeterminate invalid last-child
  last-of-type link modal only-child only-of-type open optional out-of-range past picture-in-picture placeholder-shown
  popover-open read-only read-write required root scope target target-current user-invalid user-valid valid visited
  xr-overlay -webkit-any-link -webkit-autofill -webkit-full-screen`);

/** Those that may still be written with one colon. */
export const OLD_PSEUDO_ELEMENTS = words("before after first-line first-letter");

/** jQuery's own, with the CSS that means the same. */
export const JQUERY_EQUIVALENTS = new Map([
  ...words("checkbox radio password file image reset submit text").map((type) => [type, `[type="${type}"]`] as const),
  ["button", ':is(button, [type="button"])'],
  ["input", ":is(input, select, textarea, button)"],
  ["header", ":is(h1, h2, h3, h4, h5, h6)"],
  ["selected", ":checked"],
  ["parent", ":not(:empty)"],
]);

const BY_POSITION = "CSS counts only among siblings, as :first-child, :last-child and :nth-child(2) do.";
const BY_SIGHT = `Take it out. A "visible" trigger waits until an element is seen.`;

/** jQuery's others, with what to do instead. */
export const JQUERY_ADVICE = new Map([
  ...words("first last eq nth gt lt even odd").map((name) => [name, BY_POSITION] as const),
  ...words("visible hidden animated").map((name) => [name, BY_SIGHT] as const),
  ["contains", `Take it out, and test the text in a filter: { variable: "{{element.text}}", contains: … }.`],
]);

/** Those of HTML, SVG and MathML. An element of the site's own has a hyphen in its name. */
const ELEMENTS = new Set(
  words(`
  a abbr acronym address applet area article aside audio b base bdi bdo big blockquote body br button canvas caption center
  cite code col colgroup data datalist dd del details dfn dialog dir div dl dt em embed fieldset figcaption figure font
  footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link
  main map mark marquee menu meta meter nav nobr noframes noscript object ol optgroup option output p param picture pre
  progress q rb rp rt rtc ruby s samp script search section select selectedcontent slot small source span strike strong
  style sub summary sup table tbody td template textarea tfoot th thead time title tr track tt u ul var video wbr
  svg animate animatemotion animatetransform circle clippath defs desc ellipse filter foreignobject g image line
  lineargradient marker mask metadata mpath path pattern polygon polyline radialgradient rect set stop switch symbol text
  textpath tspan use view math annotation mfrac mi mn mo mover mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable
  mtd mtext mtr munder munderover semantics`),
);

export const isElementName = (name: string): boolean => ELEMENTS.has(name.toLowerCase()) || /[-:]|^fe[A-Z]/.test(name);
