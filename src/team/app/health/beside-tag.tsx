import { signal } from "@preact/signals";
import type { VNode } from "preact";
import type { Health } from "../../health/protocol.js";
import { api } from "../api.js";
import { loadsOf, SmallChart } from "./figures.js";

const live = signal<Health | undefined>(undefined);

/** The last week of production. Editing goes on well without it, so a failure is left to the health screen to show. */
export const loadLiveHealth = (): Promise<unknown> =>
  api<Health>("GET", "environments/production/health").then(
    (health) => {
      if (loadsOf(health)) live.value = health;
    },
    () => {},
  );

export function BesideTag({ id }: { id: string }): VNode | null {
  const health = live.value;
  const tag = health?.tags.find((each) => each.id === id);
  return health && tag ? <SmallChart health={health} tag={tag} /> : null;
}

/** Says in a workspace that something is wrong on the live site. */
export function AlertCount(): VNode | null {
  const count = live.value?.alerts.filter(({ state }) => state === "open").length;
  return count ? (
    <a class="badge error" href="/health">
      {count === 1 ? "1 alert" : `${count} alerts`}
    </a>
  ) : null;
}
