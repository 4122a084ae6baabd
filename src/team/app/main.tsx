import "../../studio/app/schema-settings.js";
import { render, type VNode } from "preact";
import { messageOf } from "../../manifest/error.js";
import { restoreTheme } from "../../studio/app/theme.js";
import { workspacePath } from "../addresses.js";
import { findSession } from "./api.js";
import { Frame } from "./frame.js";
import { JoinPage } from "./join.js";
import { Fault } from "./parts.js";
import { SCREENS } from "./screens/index.js";
import { Doorway, leaveToSignIn, SessionGuard, SignInPage, takeWayBack } from "./sign-in.js";
import { openWorkspace } from "./workspace/open.js";

function draw(title: string, page: VNode): void {
  document.title = `${title} · Tagwright`;
  render(
    <>
      {page}
      <SessionGuard />
    </>,
    document.body,
  );
}

/** Each page is loaded afresh, so the browser itself warns before an unsaved draft is left. */
async function start(path: string): Promise<void> {
  if (path === "/join") return draw("Join", <JoinPage />);
  if (path === "/sign-in") return draw("Sign in", <SignInPage />);
  if (!(await findSession())) return leaveToSignIn();
  // A provider always leads back to the first screen.
  const wayBack = takeWayBack();
  if (wayBack && path === "/" && new URL(wayBack).pathname !== path) return location.replace(wayBack);

  const [, screen] = Object.entries(SCREENS).find(([at]) => at === path) ?? [];
  if (screen) return draw(screen.title, <Frame screen={screen} />);
  const name = path.slice(workspacePath("").length);
  draw(name, <Doorway title="Opening the workspace…" />);
  draw(name, await openWorkspace(name));
}

restoreTheme();
start(location.pathname).catch((error) =>
  draw(
    "Not available",
    <Doorway title="This page cannot be shown">
      <Fault text={messageOf(error)} />
      <a href="/">Go to the workspaces</a>
    </Doorway>,
  ),
);
// A page that comes back from the browser's cache may be that of somebody who has signed out.
addEventListener(
  "pageshow",
  ({ persisted }) => persisted && findSession().then((isThere) => isThere || location.reload()),
);
