import { hash } from "node:crypto";

/** Personal fields as Meta normalises them, so that a hash made here matches the one that a vendor has. */

export const sha256 = (text: string): string => hash("sha256", text);

const REGIONS = `alabama al,alaska ak,arizona az,arkansas ar,california ca,colorado co,connecticut ct,delaware de,
  districtofcolumbia dc,florida fl,georgia ga,hawaii hi,idaho id,illinois il,indiana in,iowa ia,kansas ks,kentucky ky,
  louisiana la,maine me,maryland md,massachusetts ma,michigan mi,minnesota mn,mississippi ms,missouri mo,montana mt,
  nebraska ne,nevada nv,newhampshire nh,newjersey nj,newmexico nm,newyork ny,northcarolina nc,northdakota nd,ohio oh,
  oklahoma ok,oregon or,pennsylvania pa,rhodeisland ri,southcarolina sc,southdakota sd,tennessee tn,texas tx,utah ut,
  vermont vt,virginia va,washington wa,westvirginia wv,wisconsin wi,wyoming wy,alberta ab,britishcolumbia bc,
  manitoba mb,newbrunswick nb,newfoundlandandlabrador nl,northwestterritories nt,novascotia ns,nunavut nu,ontario on,
  princeedwardisland pe,quebec qc,saskatchewan sk,yukon yt`;

const REGION_CODES = new Map(REGIONS.split(/,\s*/).map((pair) => pair.split(" ") as [string, string]));

/** The year is the part above 31. Of the other two the month is the first, unless it is above 12. */
function birthDate(text: string): string | undefined {
  const groups = text.match(/\d+/g) ?? [];
  if (groups.length < 3) return /^\d{8}$/.exec(groups.join(" "))?.[0];
  const [a = 0, b = 0, c = 0] = groups.map(Number);
  const [year, first, second] = a > 31 ? [a, b, c] : b > 31 ? [b, c, a] : [c, a, b];
  const [month, day] = first > 12 ? [second, first] : [first, second];
  const isDate = year >= 1800 && year <= new Date().getFullYear() + 1 && month && month <= 12 && day && day <= 31;
  return isDate ? `${year * 10_000 + month * 100 + day}` : undefined;
}

const name = (text: string): string => text.replace(/[\s!-/:-@[-`{-~]/g, "");
const place = (text: string): string => text.replace(/[\d\s().-]/g, "");

/** Each takes trimmed, lower-case text, and gives nothing for a value that cannot be one of its kind. */
const NORMALISERS = {
  em: (text) => (/^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/.test(text) ? text : undefined),
  ph: (text) => text.replace(/\D/g, "").replace(/^0+/, ""),
  fn: name,
  ln: name,
  ct: place,
  st: (text) => REGION_CODES.get(place(text)) ?? place(text),
  zp: (text) => /^[^-]{2,}/.exec(text.replace(/\s/g, ""))?.[0],
  country: (text) => /^[a-z]{2}$/.exec(text)?.[0],
  db: birthDate,
  ge: (text) => (/^(f|female|woman)$/.test(text) ? "f" : /^(m|male|man)$/.test(text) ? "m" : undefined),
  external_id: (text) => text,
} satisfies Record<string, (text: string) => string | undefined>;

export type HashedField = keyof typeof NORMALISERS;

export const isHashedField = (field: string): field is HashedField => Object.hasOwn(NORMALISERS, field);

/** The hash of a value of that kind. One that is a hash already stays as it is. */
export function hashAs(field: HashedField, value: unknown): string | undefined {
  if (typeof value !== "string" && typeof value !== "number") return;
  const text = `${value}`.trim().toLowerCase();
  if (/^[\da-f]{64}$/.test(text)) return text;
  const normal = NORMALISERS[field](text);
  return normal ? sha256(normal) : undefined;
}

const USUAL_NAMES: [RegExp, HashedField][] = [
  [/(phone|mobile)(number)?$|^tel$/, "ph"],
  [/(first|given)name$/, "fn"],
  [/(last|family|sur)name$/, "ln"],
  [/city$/, "ct"],
  [/(state|region|province)$/, "st"],
  [/(zip|zipcode|postcode|postalcode)$/, "zp"],
  [/birthday$|birthdate$|dateofbirth$|^dob$/, "db"],
  [/gender$/, "ge"],
];

/** The kind that a field's name tells. Any other value is only trimmed and put in lower case. */
export function kindOfField(key: string): HashedField {
  const plain = key.toLowerCase().replace(/[^a-z]/g, "");
  return isHashedField(plain) ? plain : (USUAL_NAMES.find(([pattern]) => pattern.test(plain))?.[1] ?? "external_id");
}
