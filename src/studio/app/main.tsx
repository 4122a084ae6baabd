import "./schema-settings.js";
import { render } from "preact";
import { watchWindow } from "./keys.js";
import { Logo } from "./parts.js";
import { ReviewScreen } from "./screens/review.js";
import { SiteScreen } from "./screens/site.js";
import { Shell, type Surroundings } from "./shell.js";
import type { Home } from "./state/home.js";
import { connect } from "./state/server.js";
import { project } from "./state/store.js";
import { restoreTheme } from "./theme.js";

/** The studio of `tagwright dev`, on the files of a folder. */

const DEV_SERVER: Home = {
  addressOf: (route) => `/api/${route}`,
  fetch: (address, request) =>
    fetch(address, request).catch(() => {
      throw Error('The studio\'s server does not answer. Start "tagwright dev" again; your edits are still here.');
    }),
  siteAdvice: "Start the studio with --site and your site's address.",
};

const SURROUNDINGS: Surroundings = {
  Heading: () => (
    <>
      <Logo />
      <span class="unseen">Tagwright studio: </span>
      <span class="file">{project.value.files[0]?.file ?? "Tagwright"}</span>
      <span class="badge">{project.value.env}</span>
    </>
  ),
  Offline: () => <p>The studio's server has stopped. Start “tagwright dev” again; your edits are still here.</p>,
  Changed: () => (
    <p>
      <strong>The manifest has changed on disk.</strong> Your unsaved edits were made to the earlier version.
    </p>
  ),
  Site: SiteScreen,
  Review: ReviewScreen,
};

restoreTheme();
watchWindow();
connect(DEV_SERVER).then(
  () => render(<Shell {...SURROUNDINGS} />, document.body),
  (error: Error) => render(<p class="notice error">{error.message}</p>, document.body),
);
