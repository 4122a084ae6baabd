// The firing rules in their most naive form: every signal visits every tag. It shares no code with the engine.

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const valueAt = (tree, path) => path.split(".").reduce((node, key) => (isObject(node) ? node[key] : undefined), tree);
const merged = (old, next) => {
  if (!isObject(old) || !isObject(next)) return structuredClone(next);
  return { ...old, ...Object.fromEntries(Object.keys(next).map((key) => [key, merged(old[key], next[key])])) };
};
const nested = (path, value) => path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value);

function nameMatches(pattern, name) {
  const [wanted, given] = [pattern.split("."), name.split(".")];
  const last = wanted.at(-1);
  if (!last.startsWith("*")) return pattern === name;
  const fits = last === "*" ? given.length === wanted.length : given.length >= wanted.length;
  return fits && wanted.slice(0, -1).every((part, index) => part === given[index]);
}

function valueMatches({ value, reverse = false }, actual) {
  if (actual === undefined || actual === null) return reverse;
  return (value === undefined || new RegExp(`^(${value})$`).test(`${actual}`)) !== reverse;
}

function isActiveAt(path, { urls = [] }) {
  const matches = (rule) => (rule.path ? rule.path === path : path.includes(rule.url));
  const plain = urls.filter((rule) => !rule.reverse);
  return (!plain.length || plain.some(matches)) && !urls.some((rule) => rule.reverse && matches(rule));
}

const isOccurrence = ({ type, reverse }) => type === "pageView" || (type === "event" && !reverse);
const isCondition = (trigger) => trigger.type !== "instantly" && !isOccurrence(trigger);

/**
 * Starts the tags on a page at `/`, plays what was `queued` before them, and gives `play(signal)` and the `log` of their firings.
 * A firing is logged as `id:event name:state at "a":path`. A tag's `params.raise` is an event that its handler raises.
 */
export function model(tags, queued = []) {
  const rank = (tag) => tag.priority ?? 1e9;
  const runs = tags.toSorted((a, b) => rank(a) - rank(b)).map((tag) => ({ tag, count: 0, seen: new Set() }));
  const log = [];
  const happened = [];
  const raised = [];
  let held = [];
  let state = {};
  let path = "/";
  let consent;
  let isViewDue = false;
  /** The last queued choice governs all that is queued. */
  let lastQueued = queued.findLast(([call]) => call === "consent")?.[1].ads;

  const actualOf = ({ type, name }) =>
    type === "event" ? happened.some((past) => nameMatches(name, past)) : valueAt(state, name);
  const holds = (trigger) => (trigger.type === "event" ? !actualOf(trigger) : valueMatches(trigger, actualOf(trigger)));
  const occurs = (trigger, event) =>
    isOccurrence(trigger) &&
    trigger.type === event?.type &&
    (trigger.type === "pageView" || nameMatches(trigger.name, event.name)) &&
    (trigger.where ?? []).every((filter) => valueMatches(filter, valueAt(state, filter.variable.slice(7, -2))));
  const consentOf = ({ tag }) => (tag.consent ? (lastQueued ?? consent) : true);

  function fire(run, line) {
    if (run.count++ >= (run.tag.firingAmount ?? Infinity)) return;
    log.push(line);
    if (run.tag.params.raise) raised.push(run.tag.params.raise);
  }

  function judge(run, event) {
    const { id, triggers, except = [] } = run.tag;
    const [occurrences, conditions] = [triggers.filter(isOccurrence), triggers.filter(isCondition)];
    for (const trigger of occurrences) {
      if (!occurs(trigger, event) || consentOf(run) === false || (run.tag.consent && consent === false)) continue;
      run.seen.add(trigger);
      run.last = event.name;
      run.lastPath = path;
    }
    const isVetoed = () => except.some((trigger) => (isOccurrence(trigger) ? occurs(trigger, event) : holds(trigger)));
    const values = conditions.map(actualOf);
    if (values.some((value, index) => !run.values || value !== run.values[index])) run.changed = true;
    run.values = values;

    if (run.instant && consentOf(run)) {
      if (!isVetoed()) fire(run, `${id}::${state.a ?? ""}:${run.instant}`);
      run.instant = run.changed = false;
      return;
    }
    const isReady = occurrences.length ? run.seen.size === occurrences.length : run.changed;
    if (!isReady || !conditions.every(holds)) return;
    if (!occurrences.length && !consentOf(run)) return;
    const line = `${id}:${run.last ?? ""}:${state.a ?? ""}:${run.last ? run.lastPath : path}`;
    Object.assign(run, { seen: new Set(), last: undefined, changed: false });
    if (isVetoed()) return;
    if (consentOf(run)) fire(run, line);
    else held.push([run, line]);
  }

  function step(event) {
    if (event?.type === "event") pageViewIfDue();
    if (event?.type === "event") happened.push(event.name);
    for (const run of runs) if (run.active) judge(run, event);
  }

  function drain() {
    while (raised.length) step({ type: "event", name: raised.shift() });
  }

  function applyRules() {
    for (const run of runs) {
      const active = isActiveAt(path, run.tag);
      if (active === run.active) continue;
      const instant = run.tag.triggers.some(({ type }) => type === "instantly") && path;
      Object.assign(run, { active, instant, seen: new Set(), last: undefined, values: undefined, changed: false });
    }
    step();
  }

  function pageViewIfDue() {
    if (!isViewDue) return;
    isViewDue = false;
    step({ type: "pageView", name: "pageView" });
  }

  const signals = {
    trigger(name, { dd }) {
      state = merged(state, dd);
      step({ type: "event", name });
    },
    set(at, value) {
      state = merged(state, nested(at, value));
      step();
    },
    erase(at) {
      const keys = at.split(".");
      const parent = keys.length > 1 ? valueAt(state, keys.slice(0, -1).join(".")) : state;
      if (isObject(parent)) delete parent[keys.at(-1)];
      step();
    },
    navigate(to) {
      if (to === path) return;
      path = to;
      applyRules();
      isViewDue = true;
    },
    /** Signals from inside a listener take their turns, ahead of what the tags raise for them. */
    inside(...all) {
      for (const [call, ...args] of all) signals[call](...args);
    },
    consent({ ads }) {
      consent = ads;
      if (!ads) for (const run of runs) if (run.tag.consent) Object.assign(run, { seen: new Set(), last: undefined });
      step();
      if (ads) for (const [run, line] of held) fire(run, line);
      held = [];
    },
  };

  function play([call, ...args]) {
    signals[call](...args);
    drain();
    pageViewIfDue();
  }

  // What is queued ahead of the first event or route is there from the start.
  const first = queued.findIndex(([call, to]) => call === "trigger" || (call === "navigate" && to !== "/"));
  const ahead = first < 0 ? queued : queued.slice(0, first);
  ahead.forEach(play);
  // The start-up itself does not happen during a denial that is taken back on the landing page.
  const choiceAhead = consent;
  const move = queued.findIndex(([call, to]) => call === "navigate" && to !== "/");
  const choiceOnLeaving = queued.slice(0, Math.max(move, 0)).findLast(([call]) => call === "consent")?.[1].ads;
  consent = choiceOnLeaving === false ? false : lastQueued;
  applyRules();
  step({ type: "event", name: "tag-manager:start" });
  isViewDue = true;
  pageViewIfDue();
  consent = choiceAhead;
  drain();
  queued.slice(ahead.length).forEach(play);
  lastQueued = undefined;
  return { log, play };
}
