"use client";

import { useState } from "react";
import { useTagEvent } from "tagwright/react";

export function Basket() {
  const [count, setCount] = useState(0);
  useTagEvent(count > 0 && "view_cart", { count });
  return (
    <button type="button" onClick={() => setCount(count + 1)}>
      Add one ({count})
    </button>
  );
}
