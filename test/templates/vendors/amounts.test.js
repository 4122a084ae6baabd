import { expect, test } from "vitest";
import { amountOf, withAmounts } from "../../../src/templates/vendors/amounts.ts";
import { metaData } from "../../../src/templates/vendors/meta-events.ts";

test.each([
  [12.5, 12.5],
  [" 9.95 ", 9.95],
  ["12.500", 12.5],
  ["1e3", 1000],
  ["1,045.42", 1045.42],
  ["1.234,50", 1234.5],
  ["12,50", 12.5],
  ["0,125", 0.125],
  ["1234,567", 1234.567],
  ["1,234.567", 1234.567],
  ["1,234,567", 1234567],
  ["1.234.567", 1234567],
  ["12,34,567.89", 1234567.89],
  ["1 234", 1234],
  ["1\u202f234,50\u00a0€", 1234.5],
  ["CHF 1'234.50", 1234.5],
  ["1’234’567", 1234567],
  ["€12", 12],
  ["€ 1.234,-", 1234],
  ["Fr. 12.–", 12],
  ["US$ 12.50", 12.5],
  ["R$ 1.234,50", 1234.5],
  ["12,50 EUR", 12.5],
  ["99 kr.", 99],
  ["49,99 zł", 49.99],
  ["-€12,50", -12.5],
  ["€ −12", -12],
])("%j is %d", (written, amount) => {
  expect(amountOf(written)).toBe(amount);
});

const AMBIGUOUS = ["1,234", "€12.500", "12.500 kr"];
const UNREADABLE = ["free", "€", "12k", "50¢", "10%", "2 for 10", "12€50", "10-20", "0x10", "(12.00)", "12 50"];
const BADLY_GROUPED = ["1,23.45", "1,234,56", "1.234.5", "12.05.2024", "1,234.567,8"];

test.each([...AMBIGUOUS, ...UNREADABLE, ...BADLY_GROUPED, "", true, Number.NaN, Infinity, {}])(
  "%j is no amount",
  (written) => {
    expect(amountOf(written)).toBeUndefined();
  },
);

test("an amount is read as each of these locales formats it", () => {
  const locales = ["en-US USD", "de-DE EUR", "fr-FR EUR", "de-CH CHF", "nl-NL EUR", "en-IN INR", "pt-BR BRL", "sv SEK"];
  for (const [locale, currency] of locales.map((pair) => pair.split(" "))) {
    for (const amount of [0.05, 7, 999.9, 1045.42, 12345678.9, -1234.5]) {
      const text = amount.toLocaleString(locale, { style: "currency", currency });
      expect([text, amountOf(text)]).toEqual([text, amount]);
    }
  }
});

function forMeta(ecommerce) {
  const refused = [];
  const { value, num_items, contents } = withAmounts(metaData(ecommerce), (values) => refused.push(...values));
  return { value, num_items, contents, refused };
}

test("the sum of the items stands in for a missing value only", () => {
  const items = [{ price: "1.000,10", quantity: "3" }];
  expect(forMeta({ items })).toEqual({ value: 3000.3, num_items: 3, refused: [] });
  expect(forMeta({ items, value: "" }).value).toBe(3000.3);
  expect(forMeta({ items, value: "1,234" })).toEqual({ num_items: 3, refused: ["1,234"] });
  expect(forMeta({ items: [{ price: 5 }, {}] })).toEqual({ num_items: 2, refused: [] });
});

test("a price or a quantity that cannot be read is reported once, and leaves no sum", () => {
  expect(forMeta({ items: [{ item_id: "A", price: 5, quantity: "two" }] })).toEqual({
    contents: [{ id: "A", item_price: 5 }],
    refused: ["two"],
  });
  expect(forMeta({ items: [{ price: "ask" }, { price: 5 }] })).toEqual({ num_items: 2, refused: ["ask"] });
});
