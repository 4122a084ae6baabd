import type { SourceOf } from "../definitions/types.js";
import { use } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { later, listenTo } from "../engine/signals.js";
import type { Feature } from "../engine/types.js";
import type definition from "./tcf.definition.js";
import { TCF_PURPOSES } from "./tcf-purposes.js";

interface TcData {
  eventStatus?: string;
  gdprApplies?: boolean;
  listenerId?: number;
  purpose?: { consents?: Record<number, boolean> };
}
type TcfApi = (command: string, version: 2, callback: (data?: TcData, ok?: boolean) => void, id?: number) => void;

/** A platform's stub should come before any tag. One that is late is looked for this often, and then at each click. */
const TRIES = 40;
const TRY_INTERVAL = 250;

export const followTcf =
  (purposes: Record<string, number[]>): Feature =>
  (engine) => {
    const { window } = engine.host;
    const api = (): TcfApi | undefined => (window as { __tcfapi?: TcfApi } | undefined)?.__tcfapi;
    const each = (decide: (needed: number[]) => boolean): Record<string, boolean> =>
      Object.fromEntries(Object.entries(purposes).map(([purpose, needed]) => [purpose, decide(needed)]));
    let isListening = false;
    let listenerId: number | undefined;

    const hear = (data?: TcData, ok?: boolean): void => {
      if (!data || ok === false || engine.shared.disposed) return;
      listenerId = data.listenerId;
      if (data.gdprApplies === false) {
        engine.core.defaults.push(each(() => true));
        engine.dataLayer.consent({});
      } else if (data.eventStatus === "tcloaded" || data.eventStatus === "useractioncomplete") {
        engine.dataLayer.consent(each((needed) => needed.every((number) => data.purpose?.consents?.[number])));
      }
    };
    const connect = (): void => {
      if (isListening || !api()) return;
      isListening = true;
      stopLooking();
      engine.core.guard(() => api()?.("addEventListener", 2, hear));
    };
    const look = (triesLeft: number): void => {
      connect();
      if (!isListening && triesLeft) later(engine, TRY_INTERVAL, () => look(triesLeft - 1));
    };

    const stopLooking = stopAll([listenTo(window, "click", connect, true), engine.on("occurrence", connect)]);
    if (window) look(TRIES);
    engine.on("dispose", () => {
      stopLooking();
      if (listenerId !== undefined) api()?.("removeEventListener", 2, () => {}, listenerId);
    });
  };

export const tcfConsent: SourceOf<typeof definition> = {
  consentSource: "tcf",
  feature({ purposes }, context) {
    use(context, "dom");
    return context.link(followTcf, { ...TCF_PURPOSES, ...purposes });
  },
};
