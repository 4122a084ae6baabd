import type { IdForm } from "../../definitions/types.js";

/** The forms of the ids that several templates take. */

export const digits = (noun: string, example: string): IdForm => ({ noun, example, pattern: /^\d+$/ });

const universal = (text: string): string | undefined =>
  /^UA-/i.test(text) ? "It is one of Universal Analytics, which no longer collects anything." : undefined;

export const MEASUREMENT_ID: IdForm = {
  noun: "a GA4 measurement id",
  pattern: /^GT?-[\w-]+$/,
  example: "G-ABC123",
  mark: /^G-/,
  hint: (text) => (/^\d+$/.test(text) ? "Digits alone are the id of a property or a stream." : universal(text)),
};

export const GOOGLE_TAG_ID: IdForm = {
  ...MEASUREMENT_ID,
  noun: "the id of a Google tag",
  pattern: /^(G|GT|AW|DC|MC|GF|HA)-[\w/+-]+$/,
  mark: /^GT-/,
};

export const ADS_ID: IdForm = {
  noun: "a Google Ads conversion id",
  pattern: /^(AW-)?\d+$/i,
  example: "AW-123456789",
  mark: /^AW-/,
  hint(text) {
    if (/^\d{3}-\d{3}-\d{4}$/.test(text)) return "It is the number of an Ads account.";
    return /^(AW-)?\d+\/./i.test(text) ? `What follows the slash goes in "label".` : undefined;
  },
};

export const ADS_LABEL: IdForm = {
  noun: "a conversion label",
  pattern: /^(?!(AW|GTM|UA|DC)-\d)[\w-]+$/,
  example: "AbC-dEf",
  hint: (text) => (text.includes("/") ? "The label is only what follows the slash." : undefined),
};

export const META_PIXEL_ID = digits("the id of a Meta pixel", "1234567890");
export const PIANO_SITE = digits("the id of a Piano site", "123456");
