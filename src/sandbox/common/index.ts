import type { Api } from "../types.js";
import { callLaterApi } from "./call-later.js";
import { decodeUriApi } from "./decode-uri.js";
import { decodeUriComponentApi } from "./decode-uri-component.js";
import { encodeUriApi } from "./encode-uri.js";
import { encodeUriComponentApi } from "./encode-uri-component.js";
import { fromBase64Api } from "./from-base64.js";
import { generateRandomApi } from "./generate-random.js";
import { getContainerVersionApi } from "./get-container-version.js";
import { getTimestampApi } from "./get-timestamp.js";
import { getTypeApi } from "./get-type.js";
import { jsonApi } from "./json.js";
import { logToConsoleApi } from "./log-to-console.js";
import { makeIntegerApi } from "./make-integer.js";
import { makeNumberApi } from "./make-number.js";
import { makeStringApi } from "./make-string.js";
import { makeTableMapApi } from "./make-table-map.js";
import { mathApi } from "./math.js";
import { objectApi } from "./object.js";
import { parseUrlApi } from "./parse-url.js";
import { queryPermissionApi } from "./query-permission.js";
import { idleAssertionApi, testOnlyApi } from "./test-only.js";
import { toBase64Api } from "./to-base64.js";

/** The APIs of both sides, by the name that `require` takes. */
export const COMMON_APIS: Record<string, Api> = {
  assertApi: idleAssertionApi,
  assertThat: idleAssertionApi,
  callLater: callLaterApi,
  decodeUri: decodeUriApi,
  decodeUriComponent: decodeUriComponentApi,
  encodeUri: encodeUriApi,
  encodeUriComponent: encodeUriComponentApi,
  fail: testOnlyApi,
  fromBase64: fromBase64Api,
  generateRandom: generateRandomApi,
  getContainerVersion: getContainerVersionApi,
  getTimestamp: getTimestampApi,
  getTimestampMillis: getTimestampApi,
  getType: getTypeApi,
  JSON: jsonApi,
  logToConsole: logToConsoleApi,
  Math: mathApi,
  makeInteger: makeIntegerApi,
  makeNumber: makeNumberApi,
  makeString: makeStringApi,
  makeTableMap: makeTableMapApi,
  mock: testOnlyApi,
  mockObject: testOnlyApi,
  Object: objectApi,
  parseUrl: parseUrlApi,
  queryPermission: queryPermissionApi,
  runCode: testOnlyApi,
  toBase64: toBase64Api,
};
