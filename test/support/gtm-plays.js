import {
  ALL_PAGES,
  CONSENT_INITIALIZATION,
  condition,
  dataVariable,
  INITIALIZATION,
  onEvent,
  onPattern,
  parameterOf,
  tag,
  trigger,
  variable,
} from "./gtm-export.js";

/**
 * One export, and visits to a site that runs it. Each visit has a path of its own, which its triggers ask for.
 * - `above` and `below` are scripts on either side of the snippet, and `act` one that runs when the page has loaded.
 * - `fired` lists what the tags say, in order.
 */

const parts = {
  tag: [],
  trigger: [],
  variable: ["x", "eventModel.y", "gtm.uniqueEventId"].map((path) => dataVariable(path)),
};
parts.variable.push(variable("Global", "jsm", { javascript: "function () { return window.made }" }));
const plays = [];
const isHere = (more) => condition("{{Page Path}}", "STARTS_WITH", `/${plays.length}/`, more);

function on(type, settings, { filter = [], ...more } = {}) {
  const name = `trigger ${parts.trigger.length}`;
  parts.trigger.push(trigger(name, type, { filter: [isHere(), ...filter], ...more }, settings));
  return name;
}
const event = (name, filter) => on("CUSTOM_EVENT", {}, { customEventFilter: onEvent(name).customEventFilter, filter });
const pattern = (text, filter) =>
  on("CUSTOM_EVENT", {}, { customEventFilter: onPattern(text, text).customEventFilter, filter });
const group = (...triggerIds) => on("TRIGGER_GROUP", { triggerIds });
/** A listener that is enabled on this visit's page only. */
function listener(type, settings, enabling = []) {
  const beside = Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, parameterOf(value)]));
  return on(type, {}, { ...beside, autoEventFilter: [isHere(), ...enabling] });
}
const seen = (settings) => on("ELEMENT_VISIBILITY", { selectorType: "CSS", onScreenRatio: 50, ...settings });

function html(markup, triggers = [], more) {
  const name = `tag ${parts.tag.length}`;
  parts.tag.push(tag(name, "html", { html: markup }, triggers, { tagFiringOption: "ONCE_PER_EVENT", ...more }));
  return name;
}
const says = (values, triggers, more) => html(`<script>say(${values})</script>`, triggers, more);
const needs = (...purposes) => ({ consentSettings: { consentStatus: "NEEDED", consentType: parameterOf(purposes) } });
const after = (tagName, stopOnSetupFailure = false) => ({ setupTag: [{ tagName, stopOnSetupFailure }] });
const before = (tagName, stopTeardownOnFailure = false) => ({ teardownTag: [{ tagName, stopTeardownOnFailure }] });
const ONCE = { tagFiringOption: "ONCE_PER_LOAD" };
const play = (rule, visit) => plays.push({ rule, path: `/${plays.length}/`, ...visit });

for (const late of [false, true]) {
  says("{{Event}}, {{x}}", [pattern(".*")]);
  html("<script>dataLayer.push({ event: 'raised' })</script>", [on("PAGEVIEW")]);
  play(`start-up has Google's order${late ? ", though the container arrives after the page has loaded" : ""}`, {
    late,
    above: "dataLayer.push({ x: 1 }, { event: 'above', x: 2 }, { x: 3 })",
    below: "dataLayer.push({ x: 4 }, { event: 'below' })",
    fired: [
      "gtm.init_consent 1",
      "gtm.init 1",
      "above 2",
      "gtm.js 3",
      "below 4",
      "raised 4",
      "gtm.dom 4",
      "gtm.load 4",
    ],
  });
}

says("{{Event}}, {{x}}", [on("PAGEVIEW")]);
says("{{Event}}, {{x}}", [on("WINDOW_LOADED")]);
play("Page View comes once, at gtag's js command if that is first, and a push of gtm.load counts again", {
  above: "gtag('js', new Date()); dataLayer.push({ x: 1 })",
  act: "dataLayer.push({ event: 'gtm.js', x: 2 }, { event: 'gtm.load' })",
  fired: ["gtm.js undefined", "gtm.load 1", "gtm.load 2"],
});

says("'second'", [event("go")]);
says("'last'", [event("go")], { priority: parameterOf("-1") });
says("'first'", [event("go")], { priority: parameterOf("5") });
says("'third'", [event("go")], { parentFolderId: "1" });
says("'fourth'", [event("go")]);
play("tags start by priority and then in the export's order, whatever their folders", {
  act: "dataLayer.push({ event: 'go' })",
  fired: ["first", "second", "third", "fourth", "last"],
});

says("{{Event}}, {{eventModel.y}}", [pattern("^go")]);
play("a gtag event's params are under eventModel until the next push", {
  act: "gtag('event', 'go', { y: 1 }); dataLayer.push({ event: 'go on' })",
  fired: ["go 1", "go on undefined"],
});

says("{{gtm.uniqueEventId}} === dataLayer[dataLayer.length - 1]['gtm.uniqueEventId']", [event("go")]);
play("the array shows Google's events, and each event has its id", {
  body: "<p id=p>",
  act: `p.click(); dataLayer.push({ event: 'go' });
    say(dataLayer.map((each) => each.event).filter((name) => !/scroll/.test(name)).join(), typeof dataLayer[0]['gtm.start'])`,
  fired: ["true", "gtm.js,gtm.dom,gtm.load,gtm.click,go number"],
});

html("<script src=/slow.js></script>", [event("go")]);
play("eventCallback waits for the tags, or for eventTimeout", {
  act: `dataLayer.push({ event: 'go', eventTimeout: 20, eventCallback: () => { say('timed out'); release() } });
    dataLayer.push({ event: 'go', eventCallback: (id) => say('done', id.slice(0, 4)) })`,
  fired: ["timed out", "slow", "slow", "done GTM-"],
});

says("'unset'", [event("go")], needs("personalization_storage"));
says("'default', {{x}}", [on("PAGEVIEW"), event("go")], needs("ad_storage"));
says("'waited for'", [on("PAGEVIEW")], needs("analytics_storage"));
says("'once'", [on("PAGEVIEW"), event("go")], { ...needs("ad_storage"), ...ONCE });
play("consent is judged at each event's own moment, and what is unset is granted", {
  above: "gtag('consent', 'default', { ad_storage: 'denied', analytics_storage: 'granted', wait_for_update: 5000 })",
  below: "gtag('consent', 'update', { ad_storage: 'granted' })",
  act: `dataLayer.push({ event: 'go', x: 1 }); gtag('consent', 'update', { ad_storage: 'denied' });
    dataLayer.push({ event: 'go', x: 2 }); gtag('consent', 'update', { ad_storage: 'granted' })`,
  fired: ["waited for", "unset", "default 1", "unset"],
});

says("{{Event}}, {{Click ID}}, {{Click URL}}", [on("CLICK"), listener("LINK_CLICK", {}), event("later")]);
play("a click on a link is two events, and a later event reads the last element", {
  body: "<a id=a href=#x><b id=b>Go</b></a>",
  act: "b.click(); dataLayer.push({ event: 'later' })",
  fired: ["gtm.click b ", "gtm.linkClick a {page}#x", "later a {page}#x"],
});

says("'any', {{Click ID}}", [listener("LINK_CLICK", {})]);
says("'valid', {{Click ID}}", [listener("LINK_CLICK", { checkValidation: true })]);
play("Just Links hears the middle button, and no click that the site has stopped", {
  body: "<a id=a onclick='return false' href=#></a><a id=b onclick='event.stopPropagation()'></a><a id=c></a>",
  act: `a.click(); b.click();
    for (const button of [1, 2]) { await pause(5); c.dispatchEvent(new MouseEvent('auxclick', { button, bubbles: true })) }`,
  fired: ["any a", "any c", "valid c"],
});

says("'on'", [listener("LINK_CLICK", { checkValidation: true }, [condition("{{x}}", "EQUALS", "1")])]);
says("'off'", [listener("LINK_CLICK", { checkValidation: true }, [condition("{{x}}", "EQUALS", "2")])]);
play("what enables a link trigger is judged as the page loads", {
  above: "dataLayer.push({ x: 1 })",
  body: "<a id=a></a>",
  act: "dataLayer.push({ x: 2 }); a.click()",
  fired: ["on"],
});

html("<script src=/slow.js></script>", [listener("LINK_CLICK", { waitForTags: true, waitForTagsTimeout: 60000 })]);
play("a link waits for its tags, and is then followed", {
  body: "<a id=a href=/next?from=link></a>",
  act: "a.click(); await pause(100); say('still here'); release()",
  fired: ["still here", "slow", "left for /next?from=link"],
});

html("<script src=/slow.js></script>", [listener("FORM_SUBMISSION", { waitForTags: true, waitForTagsTimeout: 300 })]);
play("a form waits for its tags no longer than it may, and is then sent as its button has it", {
  body: "<form action=/other><input name=submit value=1><button id=b name=by value=b formaction=/next></button></form>",
  act: "b.click(); await pause(50); say('still here')",
  fired: ["still here", "left for /next?submit=1&by=b"],
});

says("'any', {{Form ID}}", [listener("FORM_SUBMISSION", {})]);
says("'valid', {{Form ID}}", [listener("FORM_SUBMISSION", { checkValidation: true })]);
play("Form Submission hears form.submit(), and Check Validation skips what the site has cancelled", {
  body: "<form id=f onsubmit='return false' action=/nothing></form>",
  act: "f.requestSubmit(); f.submit()",
  fired: ["any f", "any f", "valid f"],
});

says("{{Event}}, {{Click ID}}", [on("CLICK"), listener("FORM_SUBMISSION", {}), on("HISTORY_CHANGE")]);
play("the site's own push of one of Google's events fires its triggers", {
  body: "<style>html { height: 9000px }</style>",
  act: "for (const event of ['gtm.formSubmit', 'gtm.historyChange', 'gtm.click']) dataLayer.push({ event, 'gtm.elementId': 'own' })",
  fired: ["gtm.formSubmit own", "gtm.historyChange own", "gtm.click own"],
});

says("{{History Source}}, {{New History Fragment}}, JSON.stringify({{New History State}})", [on("HISTORY_CHANGE")]);
play("History Change hears each call, and a move to a hash once", {
  act: "history.pushState({ a: 1 }, ''); history.replaceState({ b: 2 }, ''); location.hash = 'x'",
  fired: ['pushState  {"a":1}', 'replaceState  {"b":2}', "popstate x null"],
});

const depths = (verticalThresholdsPercent) =>
  on(
    "SCROLL_DEPTH",
    { verticalThresholdOn: true, verticalThresholdUnits: "PERCENT", verticalThresholdsPercent },
    { autoEventFilter: [isHere()] },
  );
says("{{Scroll Depth Threshold}}, {{Scroll Depth Units}}", [depths("25, 50"), depths("50,90")]);
play("a depth counts once for each load, however many triggers and routes there are", {
  body: "<div style='height: 10000px'></div>",
  act: `scrollTo(0, 5000); await until(2); scrollTo(0, 0); history.pushState({}, '', 'route'); await pause(100);
    scrollTo(0, 10000)`,
  fired: ["25 percent", "50 percent", "90 percent"],
});

const twice = event("b");
says("{{Event}}", [group(event("a"), twice, twice)]);
says("'after', {{Event}}", [event("b")]);
play("a group needs a trigger that it lists twice to occur twice, and then fires once, in a later task", {
  act: "dataLayer.push({ event: 'b' }, { event: 'a' }); await pause(20); for (const event of 'bab') dataLayer.push({ event })",
  fired: ["after b", "after b", "after b", "gtm.triggerGroup"],
});

says("{{Event}}", [on("PAGEVIEW"), pattern("^go")], {
  blockingTriggerId: [pattern(".*", [condition("{{x}}", "LESS", "1")]), event("go not")],
});
play("an exception blocks the events that it would have fired on", {
  above: "dataLayer.push({ x: null })",
  act: "dataLayer.push({ event: 'go' }, { event: 'go on', x: 1 }, { event: 'go not' })",
  fired: ["go on"],
});

const shared = says("'setup', window.made = {{x}}");
says("'one', {{Global}}, {{x}}", [event("a")], after(shared));
says("'two'", [event("a"), event("b")], {
  ...after(shared),
  blockingTriggerId: [pattern(".*", [condition("{{x}}", "EQUALS", "3")])],
});
play("a shared setup tag fires once for each event that starts one of its tags, before their values are read", {
  act: `for (const push of [{ event: 'a', x: 1 }, { event: 'b', x: 2 }, { event: 'b', x: 3 }, { event: 'a' }]) {
    dataLayer.push(push); await pause(0) }`,
  fired: ["setup 1", "one 1 1", "two", "setup 2", "two", "setup 3", "one 3 3"],
});

says("{{Event}}, {{Click ID}}, {{x}}", [on("CLICK")], after(says("'setup'")));
play("a tag that follows its setup tag fires in a later task, with its own event and the state of that time", {
  body: "<p id=a></p><p id=b></p>",
  act: "a.click(); dataLayer.push({ event: 'other', x: 1, 'gtm.elementId': 'b' })",
  fired: ["setup", "gtm.click b 1"],
});

const unlimited = says("'setup'", [event("a")], { tagFiringOption: "UNLIMITED", blockingTriggerId: [event("a")] });
says("'one'", [event("a")], after(unlimited));
says("'two'", [event("a")], { ...after(unlimited), ...before(says("'cleanup'")), ...ONCE });
play("an unlimited setup tag fires for each tag and despite its exceptions, and a spent tag still starts the others", {
  act: "dataLayer.push({ event: 'a' }, { event: 'a' })",
  fired: ["setup", "setup", "setup", "setup", "one", "two", "one", "cleanup", "cleanup"],
});

const refused = says("'refused'", [], needs("ad_storage"));
const paused = says("'paused'", [], { paused: true });
for (const [name, setup] of Object.entries({ refused, paused })) {
  says(`'optional ${name}'`, [event("go")], after(setup));
  says("'required'", [event("go")], { ...after(setup, true), ...before(says("'its cleanup'")) });
}
says("'main'", [event("go")], { ...needs("ad_storage"), ...after(says("'setup'")), ...before(says("'cleanup'")) });
says("'main'", [event("go")], { ...needs("ad_storage"), ...before(says("'cleanup of a success'"), true) });
play("in a sequence, a tag that is paused or lacks consent has failed", {
  above: "gtag('consent', 'default', { ad_storage: 'denied' })",
  act: "dataLayer.push({ event: 'go' })",
  fired: ["optional refused", "setup", "optional paused", "cleanup"],
});

says("'main'", [event("go")], after(html("<script async src=/slow.js></script>")));
play("a setup tag's script is waited for each time", {
  act: `for (const count of [3, 6]) { dataLayer.push({ event: 'go' }); await pause(50); say('pushed'); release(true); await until(count) }`,
  fired: ["pushed", "slow", "main", "pushed", "slow", "main"],
});

says("'main'", [event("go")], after(html("<script>say('setup')</script><script src=/missing.js></script>")));
play("a tag fires though the script of its optional setup tag fails", {
  act: "dataLayer.push({ event: 'go' })",
  fired: ["setup", "main"],
});

html("<script async src=/slow.js></script><script>say('inline')</script>", [event("go")]);
play("each script of a tag's HTML waits for the one before it, even for one that is async", {
  act: "dataLayer.push({ event: 'go' }); await pause(50); release()",
  fired: ["slow", "inline"],
});

const tells = "<script>window.tell = () => google_tag_manager[{{Container ID}}].onHtmlSuccess({{HTML ID}})</script>";
says("'main'", [event("go")], after(html(tells, [], ONCE), true));
play("a setup tag can say when it has succeeded, and one that fires once is waited for by later events", {
  act: "dataLayer.push({ event: 'go' }, { event: 'go' }); await pause(50); say('pushed'); tell(); dataLayer.push({ event: 'go' })",
  fired: ["pushed", "main", "main", "main"],
});

says("{{Event}}", [listener("TIMER", { interval: 30, limit: 2, eventName: "tick" })]);
says("{{Error Message}}", [on("JS_ERROR")]);
play("a timer runs once for each load, and an error has its message", {
  act: "await until(2); history.pushState({}, '', 'route'); await pause(100); setTimeout(() => { throw Error('boom') })",
  fired: ["tick", "tick", "Uncaught Error: boom"],
});

says("'once', {{Click ID}}", [seen({ elementSelector: ".seen", firingFrequency: "ONCE" })]);
says("'each', {{Click ID}}", [
  seen({ elementSelector: ".seen", firingFrequency: "ONCE_PER_ELEMENT", useDomChangeListener: true }),
]);
says("'again', {{Click ID}}", [seen({ elementSelector: ".seen", firingFrequency: "MANY_PER_ELEMENT" })]);
play("visibility has three frequencies, and finds later elements only on request", {
  body: "<p class=seen id=a>a</p><div style='height: 9000px'></div>",
  act: `await until(3); scrollTo(0, 5000); await frames(); scrollTo(0, 0); await until(4);
    a.insertAdjacentHTML('afterend', '<p class=seen id=b>b</p>')`,
  inAnyOrder: true,
  fired: ["again a", "again a", "each a", "each b", "once a"],
});

says("{{On-Screen Duration}}", [
  seen({ elementSelector: ".read", firingFrequency: "ONCE", useOnScreenDuration: true, onScreenDuration: 1000 }),
]);
play("time in view adds up", {
  body: "<p class=read>a</p><div style='height: 9000px'></div>",
  act: "while (!count()) { await pause(500); scrollTo(0, 5000); await frames(); scrollTo(0, 0) }",
  fired: ["1000"],
});

parts.trigger.push(onPattern("Elsewhere", ".*", { filter: [isHere({ negate: true })] }));
says("{{Event}}", [CONSENT_INITIALIZATION, INITIALIZATION, ALL_PAGES], { blockingTriggerId: ["Elsewhere"] });
play("the built-in triggers fire in their order", { fired: ["gtm.init_consent", "gtm.init", "gtm.js"] });

export const EXPORT = { ...parts, folder: [{ folderId: "1", name: "Filed" }] };
export const PLAYS = plays;
