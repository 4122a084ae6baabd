import { expect, test } from "vitest";
import { editYaml, valueOfYaml } from "../../../src/studio/yaml/edit.ts";
import { forSeeds } from "../../support/random.js";

function edit(text, change) {
  const value = valueOfYaml(text, "tags.yaml");
  change(value);
  return editYaml(text, value, "tags.yaml");
}

const SHOP = `# The shop
id:    007   # never change this
tags:
  # Marketing
  - id: view
    name: 'Page view'
    triggers:
      - { type: pageView }   # all pages
    template: pixel
    params:
      url: "/hit"

  - id: buy
    consent: [ad_storage]
    triggers:
      - type: datalayer
        name: user.tier
        value: gold # for now
    handler: ./buy.js
# The end
`;

test.each([
  ["keeps single quotes", ({ tags }) => (tags[0].name = "It's"), "'Page view'", "'It''s'"],
  ["keeps double quotes", ({ tags }) => (tags[0].params.url = "/b"), '"/hit"', '"/b"'],
  ["keeps spacing and a comment", (value) => (value.id = "shop"), "007", "shop"],
  ["quotes text that would be a number", ({ tags }) => (tags[1].triggers[0].value = "1.0"), "gold", '"1.0"'],
  ["adds to brackets", ({ tags }) => tags[1].consent.push("a, b"), "[ad_storage]", '[ad_storage, "a, b"]'],
  ["adds a key", ({ tags }) => (tags[1].paused = true), "./buy.js\n", "./buy.js\n    paused: true\n"],
  ["takes out a key", ({ tags }) => delete tags[1].consent, "    consent: [ad_storage]\n", ""],
  ["changes an id", ({ tags }) => (tags[1].id = "order"), "id: buy", "id: order"],
  [
    "swaps a key in its place",
    ({ tags }) => (tags[1].triggers[0] = { type: "datalayer", name: "user.tier", contains: "gold" }),
    "value: gold",
    "contains: gold",
  ],
  [
    "writes a new item like its neighbour",
    ({ tags }) => tags[0].triggers.push({ type: "event", name: "x" }),
    "# all pages\n",
    "# all pages\n      - { type: event, name: x }\n",
  ],
  [
    "spaces a new tag like the others",
    ({ tags }) => tags.push({ id: "new", triggers: [{ type: "instantly" }], params: { html: "<p>\n  Hi\n</p>" } }),
    "./buy.js\n",
    "./buy.js\n\n  - id: new\n    triggers:\n      - { type: instantly }\n    params:\n      html: |-\n        <p>\n          Hi\n        </p>\n",
  ],
  ["takes out a tag, and no comment around it", ({ tags }) => tags.pop(), /\n\n {2}- id: buy.*buy.js/s, ""],
])("%s", (_, change, old, replacement) => {
  const expected = SHOP.replace(old, replacement);
  expect(edit(SHOP, change)).toBe(expected);
  const windows = (text) => text.trimEnd().replaceAll("\n", "\r\n");
  expect(edit(windows(SHOP), change)).toBe(windows(expected));
});

test("fills an empty list, and empties it again", () => {
  const empty = "tags: [] # none yet\nid: 1\n";
  const filled = edit(empty, ({ tags }) => tags.push({ id: "a" }));
  expect(filled).toBe("tags: # none yet\n  - id: a\nid: 1\n");
  expect(edit(filled, ({ tags }) => tags.pop())).toBe(empty);
});

test("edits the one of several equal items that was meant", () => {
  const text = "list:\n  - a # one\n  - a # two\n  - a # three\n";
  expect(edit(text, ({ list }) => list.splice(1, 1, "b"))).toBe(text.replace("a # two", "b # two"));
});

test("changes one line of a block of text", () => {
  const text = "html: | # the banner\n     <p>\n     one\n     </p>\nid: 1\n";
  expect(edit(text, (value) => (value.html = value.html.replace("one", "two")))).toBe(text.replace("one", "two"));
});

test("an edit never spreads through an anchor", () => {
  const text = "a: &shared { x: 1 }\nb: *shared\nc:\n  <<: *shared\n  y: 2\n";
  expect(edit(text, (value) => (value.b.x = 3))).toBe(text.replace("b: *shared", "b:\n  x: 3"));
  expect(edit(text, (value) => (value.c.x = 3))).toBe(text.replace("  y: 2", "  y: 2\n  x: 3"));
  expect(edit(text, (value) => (value.a.x = 3))).toBe(text.replace("1", "3").replaceAll("*shared", "{ x: 1 }"));
  expect(edit(text, (value) => delete value.a)).toBe("b: { x: 1 }\nc:\n  <<: { x: 1 }\n  y: 2\n");
});

const TEXTS = ["plain", "two words", "007", "true", "", " pad ", "a: b", "a #b", "{{x}}", "it's", '"q"', "é€😀", "- x"];
TEXTS.push(
  "a, [b]",
  "one\ntwo",
  "one\n\n  two\n",
  "\nlead",
  "tab\t",
  "\\d+",
  "*star",
  "null",
  "\u0007\u2028",
  "a\r\nb",
);

function randomValue(random, depth) {
  const kind = random.int(depth ? 0 : 2, 4);
  if (kind === 0) return random.list(0, 3, () => randomValue(random, depth - 1));
  if (kind > 1) return random.pick([random.pick(TEXTS), random.pick(TEXTS), random.int(-5, 99), true, null]);
  return Object.fromEntries(random.list(0, 4, () => [`n${random.int(0, 99)}`, randomValue(random, depth - 1)]));
}

/** A document in mixed styles, written without the code under test. Each line lists the places that it speaks of. */
function randomDocument(random) {
  const lines = [];
  let serial = 0;
  const comment = () => (random.chance(0.3) ? `${" ".repeat(random.int(1, 3))}# note ${serial++}` : "");
  const line = (text, place) => lines.push({ text, place });
  const scalar = () => random.pick([`w${serial++}`, `'s ${serial++}'`, `"d ${serial++}"`, `${serial++}`]);
  // Of two equal items nobody could tell which was taken out, so no item of a list is empty.
  const flow = (depth, least = 1) => {
    if (!depth || random.chance(0.4)) return scalar();
    const [pad, comma] = [random.pick(["", " "]), random.pick([", ", ",  ", " , "])];
    return random.chance()
      ? `[${pad}${random.list(least, 3, () => flow(depth - 1)).join(comma)}${pad}]`
      : `{${pad}${random.list(least, 3, () => `k${serial++}: ${flow(depth - 1)}`).join(comma)}${pad}}`;
  };
  const between = (indent, place) => {
    if (random.chance(0.15)) line("", place);
    if (random.chance(0.15)) line(`${" ".repeat(indent)}# about ${serial++}`, place);
  };
  const map = (indent, place, depth, lead) => {
    for (const index of random.list(1, 4, (each) => each)) {
      const key = `k${serial++}`;
      if (index || !lead) between(indent, place);
      value(`${(!index && lead) || " ".repeat(indent)}${key}:`, indent, [...place, key], depth - 1);
    }
  };
  const value = (head, indent, place, depth) => {
    const inner = indent + random.pick([2, 4]);
    const kind = random.int(depth > 0 ? 0 : 4, 8);
    if (kind >= 6) return line(`${head} ${flow(2, 0)}${comment()}`, place);
    line(`${head}${["", "", "", " [", " |", ""][kind]}${comment()}`, place);
    if (kind === 0) map(inner, place, depth);
    else if (kind === 4) random.list(1, 3, () => line(`${" ".repeat(inner)}text ${serial++}`, place));
    else if (kind === 3) {
      const count = random.int(1, 3);
      for (let index = 0; index < count; index++) {
        const comma = index < count - 1 || random.chance() ? "," : "";
        line(`${" ".repeat(inner)}${flow(1)}${comma}${comment()}`, comma ? [...place, index] : place);
      }
      line(`${" ".repeat(inner)}]`, place);
    } else if (kind < 3) {
      const dash = random.pick([indent, inner]);
      random.list(1, 3, (index) => {
        between(dash, place);
        if (random.chance()) map(dash + 2, [...place, index], depth, `${" ".repeat(dash)}- `);
        else line(`${" ".repeat(dash)}- ${flow(1)}${comment()}`, [...place, index]);
      });
    }
  };
  map(0, [], 4);
  const eol = random.pick(["\n", "\r\n"]);
  return { lines, eol, text: lines.map(({ text }) => text + eol).join("") };
}

/** Sets, adds or removes something. It gives the place, which for an addition to a collection has no lines. */
function mutate(random, root) {
  const place = [];
  let holder = root;
  for (;;) {
    const keys = Array.isArray(holder) ? [...holder.keys()] : Object.keys(holder);
    const key = keys.length ? random.pick(keys) : undefined;
    if (holder[key] && typeof holder[key] === "object" && random.chance(0.75)) {
      place.push(key);
      holder = holder[key];
      continue;
    }
    const action = keys.length ? random.pick(keys.length > 1 ? ["set", "add", "remove"] : ["set", "add"]) : "add";
    const value = randomValue(random, 2);
    if (action === "set") holder[key] = value;
    else if (!Array.isArray(holder) && action === "add") holder.added = value;
    else if (!Array.isArray(holder)) delete holder[key];
    else if (action === "add") holder.splice(random.int(0, keys.length), 0, value);
    else holder.splice(key, 1);
    return { place: [...place, action === "add" ? "new" : key], action };
  }
}

test("any edit of any layout means what was asked, and leaves every other line byte for byte", () =>
  forSeeds(600, (random) => {
    const { lines, eol, text } = randomDocument(random);
    const value = valueOfYaml(text, "tags.yaml");
    const { place } = mutate(random, value);
    const result = editYaml(text, value, "tags.yaml");
    expect(valueOfYaml(result, "tags.yaml")).toEqual(value);
    expect(result.replaceAll(eol, "")).not.toMatch(/[\r\n]/);

    const startsWith = (long, short) => short.every((key, index) => long[index] === key);
    const holds = (line) => startsWith(place, line.place) && /[[{]|^[^:#]*$|^ +[^-#: ][^:]*#/.test(line.text);
    const untouched = lines.filter((line) => line.text && !startsWith(line.place, place) && !holds(line));
    const remaining = result.split(eol).values();
    const lost = untouched.find(({ text }) => {
      for (let next = remaining.next(); !next.done; next = remaining.next()) if (next.value === text) return false;
      return true;
    });
    expect(lost, `${place}\n${text}\n----\n${result}`).toBeUndefined();
  }));

test("several edits at once mean what was asked", () =>
  forSeeds(300, (random) => {
    const { text } = randomDocument(random);
    const value = valueOfYaml(text, "tags.yaml");
    random.list(2, 6, () => mutate(random, value));
    expect(valueOfYaml(editYaml(text, value, "tags.yaml"), "tags.yaml")).toEqual(value);
  }));
