/** Small exports of Google Tag Manager, written in its own form. */

export const ALL_PAGES = "2147479553";
export const INITIALIZATION = "2147479573";
export const CONSENT_INITIALIZATION = "2147479572";

export function parameterOf(value, key) {
  if (Array.isArray(value)) return { type: "LIST", key, list: value.map((item) => parameterOf(item)) };
  if (typeof value === "object") return { type: "MAP", key, map: parametersOf(value) };
  return { type: typeof value === "boolean" ? "BOOLEAN" : "TEMPLATE", key, value: String(value) };
}
const parametersOf = (values) => Object.entries(values).map(([key, value]) => parameterOf(value, key));

/** A table's rows, from an object. */
export const rows = (values, name = "parameter", value = "parameterValue") =>
  Object.entries(values).map((row) => ({ [name]: row[0], [value]: row[1] }));

export const condition = (arg0, type, arg1, more) => ({ type, parameter: parametersOf({ arg0, arg1, ...more }) });

export const variable = (name, type, settings = {}, more) => ({
  name,
  type,
  parameter: parametersOf(settings),
  ...more,
});

export const dataVariable = (name, path = name, more) =>
  variable(name, "v", { name: path, dataLayerVersion: 2, ...more });

/** Its name is also its id. */
export const trigger = (name, type, more, settings) => variable(name, type, settings, { triggerId: name, ...more });

export const onEvent = (name, more) =>
  trigger(name, "CUSTOM_EVENT", { customEventFilter: [condition("{{_event}}", "EQUALS", name)], ...more });

export const onPattern = (name, pattern, more) =>
  trigger(name, "CUSTOM_EVENT", { customEventFilter: [condition("{{_event}}", "MATCH_REGEX", pattern)], ...more });

export const tag = (name, type, settings, triggers, more) =>
  variable(name, type, settings, { firingTriggerId: triggers, ...more });

/** Custom HTML that adds its name, and then these values, to `window.fired`. */
export const witness = (name, triggers, more, values = []) =>
  tag(
    name,
    "html",
    { html: `<script>(window.fired = window.fired || []).push([${[JSON.stringify(name), ...values]}])</script>` },
    triggers,
    more,
  );

export const exportOf = (parts) => ({
  exportFormatVersion: 2,
  containerVersion: {
    containerVersionId: "3",
    container: { name: "Shop", publicId: "GTM-TEST", usageContext: ["WEB"] },
    ...parts,
  },
});
