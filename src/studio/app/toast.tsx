import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { Button, Icon } from "./parts.js";
import { undo } from "./state/history.js";
import { toast } from "./state/store.js";

const TOAST_TIME = 6000;

function dismiss(): void {
  toast.value = undefined;
}

export function Toast(): VNode {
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
