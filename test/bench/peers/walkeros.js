// One destination with a mapping for each tag, and the state in `custom`, which is not copied into each event.
import { startFlow } from "@walkeros/collector";
import { sourceBrowser } from "@walkeros/web-source-browser";

window.setUp = async (names, state, onHit) => {
  const condition = (_, { collector }) => collector.custom.page.type === "product";
  const actions = names.map((name, id) => [name.split(" ")[1], [{ condition, settings: { id } }]]);
  const flow = await startFlow({
    custom: state,
    sources: { browser: { code: sourceBrowser, config: { settings: { pageview: false } } } },
    destinations: {
      bench: {
        code: { push: ({ data }, { rule }) => onHit(rule.settings.id, data) },
        config: { mapping: { item: Object.fromEntries(actions), "*": { "*": { ignore: true } } } },
      },
    },
  });
  return flow.elb;
};
