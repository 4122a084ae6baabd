import { expect, test } from "vitest";
import { VENDORS } from "../../src/definitions/index.ts";
import { decodeRequest } from "../../src/inspector/contacts/decode.ts";

const read = (url, body) => {
  const { vendor, fields } = decodeRequest({ method: "POST", url, body }, VENDORS);
  return [vendor, fields.map(({ key, label, value }) => `${label ?? key}=${value}`)];
};

test.each([
  ["https://www.facebook.com/tr/?ev=Lead&cd[value]=2", "", ["Meta", ["Event name=Lead", "Parameter value=2"]]],
  ["https://ad.doubleclick.net/activity;src=1;cat=buy?", "", ["Floodlight", ["Advertiser id=1", "Activity=buy"]]],
  ["/g/collect?v=2", "en=a\r\nen=b", ["Google Analytics", ["Protocol version=2", "Event name=a", "Event name=b"]]],
  [
    `/data?d=${Buffer.from('{"name":"Café"}').toString("base64url")}&e=eyJ!`,
    "",
    [undefined, ["d.name=Café", "e=eyJ!"]],
  ],
  ["/p?bad=%zz", "{ no JSON", [undefined, ["bad=%zz", "body={ no JSON"]]],
])("reads %s as named fields", (url, body, expected) => {
  expect(read(url, body)).toEqual(expected);
});
