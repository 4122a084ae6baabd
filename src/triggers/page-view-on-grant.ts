import type { DataEvent, PageState } from "../data-layer/types.js";
import { stopAll } from "../engine/life.js";
import type { Occurrence } from "../engine/types.js";

/** Each page view, and once more at the first grant on a page whose view a denial has dropped. */
export const pageViewOrGrant: Occurrence = (scope, notify) => {
  const { engine } = scope;
  /** The open page's view, until it has had consent. */
  let view: { event: DataEvent; page: PageState; wasDropped?: boolean } | undefined;

  /** The view keeps its own page, though a router may have tidied the address since. */
  const repeat = (event: DataEvent, page: PageState): void => {
    const { moment } = engine;
    engine.moment = { time: moment.time, choices: moment.choices, page };
    engine.core.guard(notify, scope.tag.id, event);
    engine.moment = moment;
  };
  const judge = (): void => {
    if (!view) return;
    if (scope.isDenied?.()) view.wasDropped = true;
    else if (!scope.consent || scope.consent()) {
      if (view.wasDropped) repeat(view.event, view.page);
      view = undefined;
    }
  };
  const hear = (event: DataEvent): void => {
    view = { event, page: engine.page() };
    judge();
    notify(event);
  };
  const forget = (): void => {
    view = undefined;
  };
  return stopAll([engine.on("pageView", hear), engine.on("leave", forget), engine.on("consent", judge)]);
};
