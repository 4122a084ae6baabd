import { helperPath } from "../modules.js";
import { compact } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";

/** The variables that hold settings for Google's tags. */

/** Google can also search for a phone number and an address, by rules that it does not publish. */
function foundOnPage(settings: Settings): Converted {
  settings.ignore("disabledElements");
  const rows = settings.flag("enableElementBlocking") ? settings.rows("disabledElements", "column1", "") : [];
  const except = rows.map(([selector]) => settings.convert(selector));
  if (!settings.flag("autoEmailEnabled", true)) return { as: { type: "constant", value: {} } };
  return { as: { type: "module", module: helperPath("user-data"), params: except.length ? { except } : undefined } };
}

export function userProvidedData(settings: Settings): Converted {
  const mode = settings.raw("mode") ?? "MANUAL";
  if (mode === "CODE") return { as: settings.essential("dataSource") };
  if (mode === "AUTO") return foundOnPage(settings);
  const fields = (...keys: string[]): object =>
    compact(Object.fromEntries(keys.map((key) => [key, settings.text(key)])));
  const address = fields("first_name", "last_name", "street", "city", "region", "postal_code", "country");
  const value = { ...fields("email", "phone_number"), ...(Object.keys(address).length && { address: [address] }) };
  return { as: { type: "constant", value } };
}

export function googleSettings(settings: Settings): Converted {
  const table =
    settings.table("configSettingsTable", "parameter", "parameterValue") ??
    settings.table("eventSettingsTable", "parameter", "parameterValue");
  const user_properties = settings.table("userProperties", "name", "value");
  if (typeof table !== "string") return { as: { type: "constant", value: compact({ ...table, user_properties }) } };
  if (!user_properties) return { as: table };
  return { as: { type: "module", module: helperPath("settings"), params: { settings: table, user_properties } } };
}
