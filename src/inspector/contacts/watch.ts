import type { Vendor } from "../../definitions/vendors.js";
import type { Recorder } from "../explain/recorder.js";
import type { Contact, Outcome } from "../explain/types.js";
import { type Actor, Actors } from "./actors.js";
import { VendorCalls } from "./calls.js";
import { decodeCall, decodeRequest, textOfBody, vendorAt } from "./decode.js";
import { watchErrors } from "./errors.js";
import { Ledger } from "./ledger.js";
import { openTaps } from "./open-taps.js";
import { awaitMarked, runMarkedHtml } from "./own-code.js";
import { followRelay } from "./relayed.js";
import type { Follower, Outgoing } from "./taps.js";

/** Follows what each firing does in a real browser: its requests, its calls to vendors, and the errors of its scripts. */
export function watchContacts(recorder: Recorder): void {
  const { host } = recorder.engine;
  const { vendors } = recorder.probes;
  const taps = openTaps();
  const actors = new Actors(taps.files);
  const ledger = new Ledger(recorder);
  const relayed = followRelay(recorder, ledger);
  const scripts = new Map<string, Contact>();
  /** The firings that have been given one of the preview's empty answers. */
  const misled = new WeakSet<Outcome>();
  /** Some browsers fail all requests of a page that is being left. */
  let isLeaving = false;

  const calls = new VendorCalls(vendors, (vendor, name, command) => {
    const actor = actors.now(true);
    if (actor) ledger.addCall(actor, decodeCall(vendor, name, command));
  });

  /** In the preview, the page has another origin than the one that it is served from. */
  const shown = (url: URL): string =>
    url.origin === location.origin ? new URL(host.url()).origin + url.href.slice(url.origin.length) : url.href;

  /** A library at an address of the site's own is known by the template that asks for it. */
  const libraryOf = (url: string, { outcome }: Actor): Vendor | undefined =>
    vendorAt(vendors, "library", url) ??
    (recorder.calling === outcome && !recorder.tags.get(outcome.tag)?.probe.hasCode
      ? vendors.find(({ name }) => name === outcome.contacts?.find(({ kind }) => kind === "call")?.vendor)
      : undefined);

  const record = (request: Outgoing, actor: Actor | undefined, library?: Vendor): Contact => {
    const { by, method, url, headers, source } = request;
    const sent = { method, url: shown(url), headers: Object.fromEntries(new Headers(headers)) };
    const body = textOfBody(request.body);
    const decoded = decodeRequest({ ...sent, body: typeof body === "string" ? body : "" }, vendors, library);
    const contact: Contact = { ...decoded, kind: by === "script" ? "script" : "request", state: "pending" };
    if (by === "script") {
      contact.title = contact.title.replace("GET ", "");
      contact.vendor = library?.name;
      scripts.set(url.href, contact);
      if (actor) actors.name({ ...actor, isLibrary: true }, url.href);
    }
    if (source && actor) actors.own(source, by === "script" ? { ...actor, isLibrary: true } : actor);
    if (typeof body !== "string") {
      void body.then((text) => ledger.update(contact, decodeRequest({ ...sent, body: text }, vendors)));
    }
    const vendor = vendorAt(vendors, "hits", sent.url);
    const caller = vendor && (!actor || actor.isLibrary) ? ledger.callerOf(decoded, vendor) : undefined;
    const outcome = caller ?? actor?.outcome;
    if (outcome) ledger.add(outcome, contact);
    return contact;
  };

  taps.follow = (request): Follower | undefined => {
    const { by, url, source } = request;
    const forRelay = relayed(request, shown(url));
    const actor = forRelay ? undefined : (actors.ownerOf(source) ?? actors.now(by !== "fetch" && by !== "xhr"));
    // A library that the site loads itself sends for our tags too.
    if (!actor && !vendorAt(vendors, "hits", url.href)) return forRelay;
    const library = actor && by === "script" ? libraryOf(url.href, actor) : undefined;
    let contact: Contact | undefined;
    return {
      standIn: library?.standIn,
      answeredByStandIn: () => actor && misled.add(actor.outcome),
      tell(state, note) {
        contact ??= record(request, actor, library);
        if (!(isLeaving && state === "failed")) ledger.update(contact, { state, note });
      },
    };
  };

  // A script is requested once, and each firing that asks for it depends on it.
  const { loadScript } = host;
  host.loadScript &&= (url, attributes) => {
    const loading = loadScript?.(url, attributes) as Promise<void>;
    const [actor, contact] = [actors.now(), scripts.get(new URL(url, document.baseURI).href)];
    // One that has failed is asked for again.
    if (actor && contact && contact.state !== "failed") ledger.add(actor.outcome, contact);
    return loading;
  };

  watchErrors(actors, ({ outcome }, message, isParseError) => {
    const mayLackScript =
      /not defined|find variable/.test(message) && [...scripts.values()].some(({ state }) => state === "kept");
    const hint = mayLackScript ? ". A script that the preview did not load may define it" : "";
    if (isParseError || !misled.has(outcome)) return recorder.failUnseen(outcome, message + hint);
    outcome.doubt ??= message;
    recorder.tell("changed");
  });

  recorder.callHandler = (call, context, { probe, run }, outcome) => {
    const actor = { outcome };
    calls.refresh(context.params);
    if (probe.isRelayed) outcome.settledIn = null;
    if (probe.holdsHtml && run) return actors.as(actor, () => runMarkedHtml(actors, actor, run, context));
    const result = actors.as(actor, () => call(context));
    return probe.hasCode ? awaitMarked(actors, actor, result) : result;
  };

  for (const type of ["pagehide", "pageshow"]) window.addEventListener(type, () => (isLeaving = type === "pagehide"));
}
