import type { VNode } from "preact";
import { Button, Empty, Help } from "../parts.js";
import { add } from "../state/actions.js";
import { whyReadOnly } from "../state/store.js";

const PURPOSE = "A tag does one thing, such as sending a purchase to your analytics, when its triggers resolve.";

/** What a manifest with no tags shows. */
export const FirstSteps = (): VNode => (
  <Empty icon="tag" title="No tags yet">
    <Help text={whyReadOnly() ?? PURPOSE} />
    <Button look="primary" icon="plus" disabled={!!whyReadOnly()} onClick={() => add("tags")}>
      Add the first one
    </Button>
  </Empty>
);
