import type { VNode } from "preact";
import { Card } from "../../../studio/app/parts.js";
import { load } from "../../../studio/app/preview/frame.js";
import { call } from "../../../studio/app/state/server.js";
import { project } from "../../../studio/app/state/store.js";
import type { Project } from "../../../studio/protocol.js";
import { may } from "../api.js";
import { useAction, useLoaded } from "../hooks.js";
import { Fault, Page, Pending } from "../parts.js";
import { ShareCard } from "./share.js";

async function choose(site?: string): Promise<void> {
  const { preview } = await call<Project>("site", { site: site ?? null, edits: undefined });
  project.value = { ...project.value, preview };
  await load("/");
}

export function SiteScreen(): VNode {
  const list = useLoaded<{ data: string[] }>("sites");
  const { error, run } = useAction();
  const choice = (site?: string): VNode => (
    <label key={site}>
      <input
        type="radio"
        name="site"
        checked={site === project.value.preview.site}
        onChange={() => run("choose", () => choose(site))}
      />
      {site ?? "The test page"}
    </label>
  );
  return (
    <Page
      title="Try it on your site"
      help="The preview shows a site with your unsaved changes. The site needs no change for that."
    >
      <Card title="In the preview" help="Your choice changes nobody else's preview.">
        <Pending of={list} />
        {list.value && (
          <fieldset class="choices">
            <legend class="unseen">Site</legend>
            {[...list.value.data, undefined].map(choice)}
          </fieldset>
        )}
        <Fault text={error} />
        <p class="help">
          {may("admin") ? <a href="/sites">Change the list of sites</a> : "An admin can add a site to this list."}
        </p>
      </Card>
      <ShareCard />
    </Page>
  );
}
