import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { hashAs } from "../../src/relay/hashing.ts";
import { forSeeds } from "../support/random.js";

const require = createRequire(import.meta.url);
// Only this pure function: making one of the SDK's requests would install a crash reporter that calls Meta.
const { normalizeAndHash } = require("facebook-nodejs-business-sdk").ServerSideUtils;
const { ParamBuilder } = require("capi-param-builder-nodejs");

const builder = new ParamBuilder();
const sha256 = (text) => createHash("sha256").update(text).digest("hex");

function bySdk(field, value) {
  try {
    const hash = normalizeAndHash(value, field);
    return hash && hash !== sha256("") ? hash : undefined;
  } catch {}
}

const byBuilder = (type) => (_, value) => builder.getNormalizedAndHashedPII(value, type)?.split(".")[0];

/** Each of Meta's two packages is right on some fields only. */
const FIELDS = {
  em: [bySdk, " John.Doe@Example.com ", "o'neil+shop@mail.example.co.uk", "nobody", "a@b", "a b@c.com", "a@b..com"],
  ct: [bySdk, "Menlo Park", "St. Louis", "'s-Hertogenbosch", "São Paulo", "Paris 16 (Passy)", "東京"],
  zp: [bySdk, "94025", "94025-1234", "1234 AB", " SW1A 1AA ", "7"],
  country: [bySdk, "NL", " us ", "Netherlands", "USA"],
  ph: [byBuilder("phone"), "+1 (650) 555-1212", "0031 6 1234 5678", "020.7946.0958", "+49/30/123456", "none"],
  fn: [byBuilder("first_name"), " Mary-Jane ", "Valéry", "ÅSA", "J. R.", "정"],
  ln: [byBuilder("last_name"), "O'Brien", "van der Berg", "Müller, Jr.", "D’Arcy"],
  db: [
    byBuilder("date_of_birth"),
    "1990-12-31",
    "19901231",
    "2/16/1997",
    "16.02.1997",
    "1990-1-2T00:00:00Z",
    "1990",
    "13/13/1990",
  ],
  st: [byBuilder("state"), "CA", "Texas", "new york", "British Columbia"],
  ge: [byBuilder("gender"), "F", "Male", "woman", "other"],
};

test.each(Object.entries(FIELDS))("hashes %s as Meta's own package does", (field, [oracle, ...values]) => {
  const hashes = values.map((value) => hashAs(field, value));
  expect(hashes).toEqual(values.map((value) => oracle(field, value)));
  expect(hashes[0]).toMatch(/^[\da-f]{64}$/);
  expect(hashAs(field, hashes[0].toUpperCase())).toBe(hashes[0]);
});

test("agrees with those packages on random text", () =>
  forSeeds(300, ({ list, pick, int }) => {
    const text = list(1, 14, () => pick([..."abcXYZéßÅ正0019 \t.-()+'_/,"])).join("");
    for (const field of ["ct", "zp", "ph", "fn", "ln"]) {
      expect([field, text, hashAs(field, text)]).toEqual([field, text, FIELDS[field][0](field, text)]);
    }
    const parts = [int(1790, 2020), int(0, 14), int(0, 33)];
    const date = pick([parts, parts.toReversed(), [parts[1], parts[0], parts[2]]]).join(pick([..."-/. "]));
    expect([date, hashAs("db", date)]).toEqual([date, FIELDS.db[0]("db", date)]);
  }));

test("hashes a number as its text, and nothing that is no value", () => {
  expect(hashAs("zp", 94025)).toBe(sha256("94025"));
  expect(["", " ", null, {}, true].map((value) => hashAs("external_id", value))).toEqual(Array(5).fill(undefined));
});
