import type { Store } from "../database.js";
import { audit } from "../people/audit.js";
import type { Who } from "../protocol.js";
import { refuse } from "../refusal.js";

/** The origins that the preview may fetch, which admins list, and the one that each person has chosen. */
export class Sites {
  /** Each hears that the list has changed. */
  readonly listeners = new Set<() => void>();
  readonly #store: Store;
  readonly #own: string[];

  /** `own` are the server's origins, which are no sites. */
  constructor(store: Store, own: string[]) {
    this.#store = store;
    this.#own = own;
  }

  list(): string[] {
    return this.#store.setting<string[]>("sites") ?? [];
  }

  replace(by: Who, addresses: string[]): void {
    const sites = [...new Set(addresses.map((address) => this.#originOf(address)))];
    this.#store.transaction(() => {
      audit(this.#store, by, "sites.change", { from: this.list(), to: sites });
      this.#store.setSetting("sites", sites);
    });
    for (const listener of this.listeners) listener();
  }

  /** Nothing, for the test page. Until a person has chosen, and once their site is gone, it is the first one. */
  chosenBy({ id }: Pick<Who, "id">): string | undefined {
    const [sites, chosen] = [this.list(), this.#store.setting<string>(`site of ${id}`)];
    return chosen === "" ? undefined : (sites.find((site) => site === chosen) ?? sites[0]);
  }

  choose({ id }: Who, site: string | null): void {
    if (site !== null && !this.list().includes(site))
      refuse(400, "That site is not on the list. Ask an admin to add it.");
    this.#store.setSetting(`site of ${id}`, site ?? "");
  }

  #originOf(address: string): string {
    const url = URL.parse(address.trim());
    if (!url || !/^https?:$/.test(url.protocol))
      return refuse(400, `"${address}" is not a site's address. Write one such as https://www.example.com.`);
    if (url.href !== `${url.origin}/`)
      refuse(400, `A site is listed whole, with no path or password. Write ${url.origin}.`);
    if (this.#own.includes(url.origin))
      refuse(400, `${url.origin} is this server. List the sites that load its containers.`);
    return url.origin;
  }
}
