/** Under the TCF, consent is also given by vendor. A purpose as one vendor has it is named `ad_storage@755`. */

export const GOOGLE_VENDOR = 755;

/** Stands for the vendor's own consent, where a tag has no purpose to carry it. */
export const ANY_PURPOSE = "vendor";

export const forVendor = (purpose: string, vendor: number): string => `${purpose}@${vendor}`;

/** The two halves of such a name. A plain purpose has no vendor. */
export function splitVendor(name: string): [purpose: string, vendor?: number] {
  const [, purpose, vendor] = /^(.+)@(\d+)$/.exec(name) ?? [];
  return purpose ? [purpose, Number(vendor)] : [name];
}

/** The purposes, and each of them for each vendor. */
export const withVendors = (purposes: string[], vendors: number[] = []): string[] => [
  ...purposes,
  ...vendors.flatMap((vendor) => purposes.map((purpose) => forVendor(purpose, vendor))),
];

/** All that a tag with these purposes needs. One that names a vendor needs its consent even with no purpose. */
export const neededWith = (purposes: string[] = [], vendors: number[], named?: number): string[] =>
  purposes.length || !named ? withVendors(purposes, vendors) : [forVendor(ANY_PURPOSE, named)];
