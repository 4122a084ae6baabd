// Turbine has no events, conditions or actions of its own, so an extension gives it the least that the workload needs.
window.setUp = (names, state, onHit) => {
  const waiting = new Map();
  const extension = {
    event: ({ name }, trigger) => waiting.set(name, trigger),
    pageType: () => state.page.type,
    is: ({ actual, expected }) => actual === expected,
    hit: ({ id }, { detail }) => onHit(id, detail),
  };
  const modules = Object.entries(extension).map(([path, exports]) => [
    path,
    { script: (module) => Object.assign(module, { exports }) },
  ]);
  const rules = names.map((name, id) => ({
    id,
    name,
    events: [{ modulePath: "event", settings: { name }, ruleOrder: 1 }],
    conditions: [{ modulePath: "is", settings: { actual: "%pageType%", expected: "product" } }],
    actions: [{ modulePath: "hit", settings: { id } }],
  }));
  window._satellite = {
    container: {
      rules,
      dataElements: { pageType: { modulePath: "pageType", settings: {} } },
      extensions: { bench: { modules: Object.fromEntries(modules) } },
      property: { settings: {} },
      company: {},
      buildInfo: {},
    },
  };
  require("@adobe/reactor-turbine/dist/engine.js");
  return (name, detail) => waiting.get(name)({ detail });
};
