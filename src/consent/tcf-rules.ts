import { GOOGLE_VENDOR } from "../engine/consent-vendors.js";

type Flags = Record<number, boolean | undefined>;
interface Bases {
  consents?: Flags;
  legitimateInterests?: Flags;
}

export interface TcData {
  eventStatus?: string;
  gdprApplies?: boolean;
  listenerId?: number;
  purposeOneTreatment?: boolean;
  publisherCC?: string;
  purpose?: Bases;
  vendor?: Bases;
  /** By purpose, and then by vendor. */
  publisher?: { restrictions?: Record<number, Record<number, number | undefined> | undefined> };
}

/** A publisher's restrictions. */
const NOT_ALLOWED = 0;
const NEEDS_CONSENT = 1;
const NEEDS_INTEREST = 2;

/** The TCF allows no legitimate interest for storage, nor for profiles and their use. */
const CONSENT_ONLY = [1, 3, 4, 5, 6];
/** Google claims a legitimate interest for these, so an objection binds it even where there is consent. */
const GOOGLE_INTERESTS = [7, 9, 10];

/** Whether a vendor has a legal basis for anything at all. */
export const allowsVendor = ({ vendor }: TcData, id: number): boolean =>
  !vendor || !!(vendor.consents?.[id] || vendor.legitimateInterests?.[id]);

/** Whether a TCF purpose has a legal basis: for that vendor, if one is given. */
export function allowsPurpose(data: TcData, purpose: number, id?: number): boolean {
  const vendorHas = (basis: keyof Bases): boolean | undefined => !id || !data.vendor || data.vendor[basis]?.[id];
  const restriction = id && data.publisher?.restrictions?.[purpose]?.[id];
  // Swiss publishers need not ask for storage, and say that they have not.
  const isUnasked = purpose === 1 && data.purposeOneTreatment && data.publisherCC === "CH";
  const hasConsent = !!((isUnasked || data.purpose?.consents?.[purpose]) && vendorHas("consents"));
  const interests = [data.purpose?.legitimateInterests?.[purpose], vendorHas("legitimateInterests")];
  const hasInterest = !CONSENT_ONLY.includes(purpose) && interests.every(Boolean);

  if (restriction === NOT_ALLOWED) return false;
  if (restriction === NEEDS_CONSENT) return hasConsent;
  if (restriction === NEEDS_INTEREST) return hasInterest;
  if (id === GOOGLE_VENDOR && GOOGLE_INTERESTS.includes(purpose) && interests.includes(false)) return false;
  return hasConsent || hasInterest;
}
