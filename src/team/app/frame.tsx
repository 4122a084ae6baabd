import type { VNode } from "preact";
import { Button, Empty, Help, Logo } from "../../studio/app/parts.js";
import { toast } from "../../studio/app/state/store.js";
import { toggleTheme } from "../../studio/app/theme.js";
import { Toast } from "../../studio/app/toast.js";
import { may, me, openApi, Refused } from "./api.js";
import { Avatar, Name } from "./parts.js";
import { SCREENS, type TeamScreen } from "./screens/index.js";

async function signOut(): Promise<void> {
  try {
    await openApi("POST", "sign-out");
  } catch (error) {
    if (!(error instanceof Refused && error.status === 401)) {
      toast.value = { text: "You are still signed in, since the server did not answer. Try again.", isError: true };
      return;
    }
  }
  location.assign("/sign-in");
}

/** The navigation around each screen but a workspace's. */
export function Frame({ screen: { role, Screen } }: { screen: TeamScreen }): VNode {
  return (
    <>
      <header class="top">
        <h1>
          <Logo />
          <span class="file">Tagwright</span>
        </h1>
        <nav aria-label="Screens">
          {Object.entries(SCREENS)
            .filter(([, screen]) => may(screen.role))
            .map(([path, { title }]) => (
              <a key={path} href={path} aria-current={path === location.pathname ? "page" : undefined}>
                {title}
              </a>
            ))}
        </nav>
        <div class="line centered">
          <p class="signed-in">
            <Avatar of={me.value} />
            <Name of={me.value} />
            <span class="badge">{me.value.role}</span>
          </p>
          <Button icon="theme" label="Switch between light and dark" onClick={toggleTheme} />
          <Button onClick={signOut}>Sign out</Button>
        </div>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a long list may have nothing else to scroll it by. */}
      <main tabIndex={0}>
        {may(role) ? (
          <Screen />
        ) : (
          <Empty icon="lock" title="This page is for admins">
            <Help text={`Your role is ${me.value.role}. An admin can change it.`} />
          </Empty>
        )}
      </main>
      <Toast />
    </>
  );
}
