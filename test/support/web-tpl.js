function typed(value) {
  if (typeof value === "boolean") return { type: 8, boolean: value };
  if (typeof value === "string") return { type: 1, string: value };
  if (Array.isArray(value)) return { type: 2, listItem: value.map(typed) };
  return { type: 3, mapKey: Object.keys(value).map(typed), mapValue: Object.values(value).map(typed) };
}

/** Permissions as a file has them, from each one's settings under Google's own keys. */
export const permissionsOf = (permissions) =>
  Object.entries(permissions).map(([publicId, settings]) => ({
    instance: {
      key: { publicId },
      param: Object.entries(settings).map(([key, value]) => ({ key, value: typed(value) })),
    },
  }));

/** The text of a web template's file. */
export function webTpl({ type = "TAG", fields = [], code, permissions = {} }) {
  const sections = {
    INFO: JSON.stringify({ type, displayName: "Sample", containerContexts: ["WEB"] }),
    TEMPLATE_PARAMETERS: JSON.stringify(fields),
    SANDBOXED_JS_FOR_WEB_TEMPLATE: code,
    WEB_PERMISSIONS: JSON.stringify(permissionsOf(permissions)),
  };
  return Object.entries(sections)
    .map(([name, text]) => `___${name}___\n\n${text}\n`)
    .join("\n");
}

/** Rows of a permission from `{ name: "rwx" }`. */
const rows = (column, flags) =>
  Object.entries(flags).map(([name, letters]) => ({
    [column]: name,
    read: letters.includes("r"),
    write: letters.includes("w"),
    execute: letters.includes("x"),
  }));

export const globals = (flags) => ({ access_globals: { keys: rows("key", flags) } });
export const storage = (flags) => ({ access_local_storage: { keys: rows("key", flags) } });
export const consentTypes = (flags) => ({ access_consent: { consentTypes: rows("consentType", flags) } });
