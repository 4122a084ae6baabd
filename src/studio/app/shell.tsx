import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { plural } from "../../manifest/words.js";
import { Dialog } from "./dialog.js";
import { takingFile } from "./files.js";
import { ICONS_OF } from "./forms/item-form.js";
import { NamedTriggerForm } from "./forms/named-trigger-form.js";
import { TagForm } from "./forms/tag-form.js";
import { VariableForm } from "./forms/variable-form.js";
import { ItemList } from "./list/item-list.js";
import { Button, Empty, Help, Icon } from "./parts.js";
import { previewSize } from "./preview/frame.js";
import { Preview } from "./preview/preview.js";
import { FirstSteps } from "./screens/first-steps.js";
import { PlacedProblem, ReviewScreen } from "./screens/review.js";
import { SettingsScreen } from "./screens/settings.js";
import { SiteScreen } from "./screens/site.js";
import { UrlTester } from "./screens/url-tester.js";
import { add } from "./state/actions.js";
import { isList, type List } from "./state/draft.js";
import { addTemplate } from "./state/gallery.js";
import { future, past, redo, undo } from "./state/history.js";
import { adopt, isSaving, save } from "./state/server.js";
import {
  edits,
  failure,
  incoming,
  isOnline,
  ownerOf,
  project,
  review,
  type Screen,
  screen,
  selected,
  toast,
  whyReadOnly,
} from "./state/store.js";
import { toggleTheme } from "./theme.js";

const SCREENS: Record<Screen, string> = {
  tags: "Tags",
  triggers: "Triggers",
  variables: "Variables",
  settings: "Settings",
  urls: "URL tester",
  site: "Your site",
  review: "Review",
};
const TOAST_TIME = 6000;

function TopBar(): VNode {
  const { files, env } = project.value;
  const { problems, changes } = review.value;
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const isDirty = edits.value.length > 0;
  const isPreviewed = previewSize.value !== "hidden";
  const open = (name: Screen): void => {
    screen.value = name;
    if (previewSize.value === "wide") previewSize.value = "beside";
  };
  return (
    <header class="top">
      <h1>
        <span class="logo">
          <Icon name="tag" />
        </span>
        <span class="unseen">Tagwright studio: </span>
        <span class="file">{files[0]?.file ?? "Tagwright"}</span>
        <span class="badge">{env}</span>
      </h1>
      <nav aria-label="Screens">
        {Object.entries(SCREENS).map(([name, label]) => (
          <button
            type="button"
            key={name}
            aria-current={screen.value === name ? "page" : undefined}
            onClick={() => open(name as Screen)}
          >
            {label}
            {name === "review" && errors > 0 && <span class="badge error">{plural(errors, "error")}</span>}
            {name === "review" && !errors && isDirty && changes.length > 0 && (
              <span class="badge accent">{plural(changes.length, "change")}</span>
            )}
          </button>
        ))}
      </nav>
      <div class="line centered">
        <Button icon="undo" label="Undo" disabled={!past.value.length} onClick={undo} />
        <Button icon="redo" label="Redo" disabled={!future.value.length} onClick={redo} />
        <Button icon="theme" label="Switch between light and dark" onClick={toggleTheme} />
        <Button
          icon="panel"
          label="Show the preview"
          aria-pressed={isPreviewed}
          onClick={() => (previewSize.value = isPreviewed ? "hidden" : "beside")}
        />
        <Button
          look={isDirty ? "primary" : undefined}
          disabled={!isDirty || isSaving.value || !!incoming.value}
          onClick={save}
        >
          {isDirty ? "Save" : whyReadOnly() ? "Read-only" : "Saved"}
        </Button>
      </div>
    </header>
  );
}

/** What stands in the way of all editing, or belongs to no form. */
function Banner(): VNode | null {
  const next = incoming.value;
  if (!isOnline.value)
    return <p>The studio's server has stopped. Start “tagwright dev” again; your edits are still here.</p>;
  if (next) {
    return (
      <>
        <p>
          <strong>The manifest has changed on disk.</strong> Your unsaved edits were made to the earlier version.
        </p>
        <Button onClick={() => adopt(next, true)}>Make my edits on the new version</Button>
        <Button onClick={() => adopt(next)}>Discard my edits</Button>
      </>
    );
  }
  if (failure.value) return <p>{failure.value}</p>;
  const [first] = review.value.problems.filter((problem) => problem.severity === "error" && !ownerOf(problem));
  if (!first) return null;
  return (
    <>
      <PlacedProblem problem={first} />
      {project.value.build && <p class="aside">The last good build is still served.</p>}
    </>
  );
}

function dismiss(): void {
  toast.value = undefined;
}

function Toast(): VNode {
  const shown = toast.value;
  useSignalEffect(() => {
    const timer = toast.value?.isError || toast.value?.stays ? undefined : setTimeout(dismiss, TOAST_TIME);
    return () => clearTimeout(timer);
  });
  return (
    <div class="toasts" role="status">
      {shown && (
        <div class="toast">
          <Icon name={shown.isError ? "alert" : "check"} />
          <p>{shown.text}</p>
          {shown.canUndo && <Button onClick={undo}>Undo</Button>}
          <Button icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}

const FORMS = { tags: TagForm, triggers: NamedTriggerForm, variables: VariableForm };

const PURPOSES = {
  triggers: "A named trigger is one that you define once and use in many tags, such as a click on the checkout button.",
  variables: "A variable is a value that you define once and use in many tags, such as a measurement id.",
};

function Form({ list }: { list: List }): VNode {
  const item = selected(list);
  const ItemForm = FORMS[list];
  if (item) return <ItemForm key={item.key} item={item} />;
  if (list === "tags") return <FirstSteps />;
  return (
    <Empty icon={ICONS_OF[list]} title={`No ${list} yet`}>
      <Help text={whyReadOnly() ?? PURPOSES[list]} />
      <Button look="primary" icon="plus" disabled={!!whyReadOnly()} onClick={() => add(list)}>
        Add the first one
      </Button>
    </Empty>
  );
}

export function Shell(): VNode {
  const name = screen.value;
  const list = isList(name) ? name : undefined;
  return (
    <>
      <TopBar />
      <div class="banner" role="alert">
        <Banner />
      </div>
      <div class={`columns ${previewSize.value}`} {...(!whyReadOnly() && takingFile(addTemplate))}>
        {list && <ItemList key={list} list={list} />}
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a read-only form has nothing else to scroll it by. */}
        <main key={`${name} ${list && selected(list)?.key}`} tabIndex={0}>
          {list && <Form list={list} />}
          {name === "settings" && <SettingsScreen />}
          {name === "urls" && <UrlTester />}
          {name === "site" && <SiteScreen />}
          {name === "review" && <ReviewScreen />}
        </main>
        <Preview key="preview" />
      </div>
      <Toast />
      <Dialog />
    </>
  );
}
