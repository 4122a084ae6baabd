import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { Button } from "../../parts.js";

interface SeveralProps<Item> {
  look: string;
  items: Item[];
  /** How many it shows until it is asked for more. */
  first: number;
  /** Draws an `<li>`. */
  children(item: Item, index: number): VNode;
}

const STEP = 100;

/** A list that may be long. */
export function Several<Item>({ look, items, first, children }: SeveralProps<Item>): VNode {
  const [count, setCount] = useState(first);
  const list = useRef<HTMLUListElement>(null);
  const more = Math.min(STEP, items.length - count);
  const showMore = (): void => {
    // The button may go, and must not take the keyboard's place with it.
    if (count + more === items.length) list.current?.focus({ preventScroll: true });
    setCount(count + more);
  };
  return (
    <div class="several">
      <ul class={look} ref={list} tabIndex={-1}>
        {items.slice(0, count).map((item, index) => children(item, index))}
      </ul>
      {more > 0 && <Button onClick={showMore}>Show {more} more</Button>}
    </div>
  );
}
