import type { ServerApi } from "./host.js";

/** Many templates require these for an option that is off, so only a call fails. */

const lacking = (name: string) => (): never => {
  throw Error(`${name} needs Google Cloud, which the relay does not use. Turn off the tag's option that calls it`);
};

const lackingAll = (name: string, methods: string[]): object =>
  Object.fromEntries(methods.map((method) => [method, lacking(`${name}.${method}`)]));

export const bigQueryApi: ServerApi = () => lackingAll("BigQuery", ["insert"]);
export const firestoreApi: ServerApi = () => lackingAll("Firestore", ["read", "write", "query", "runTransaction"]);
export const getGoogleAuthApi: ServerApi = () => lacking("getGoogleAuth");
export const getGoogleScriptApi: ServerApi = () => lacking("getGoogleScript");
export const sendEventToGoogleAnalyticsApi: ServerApi = () => lacking("sendEventToGoogleAnalytics");
