import { StrictMode, useState } from "react";
import { createRoot } from "react-dom/client";
import { useTagEvent } from "tagwright/react";

function Shop() {
  const [sku, setSku] = useState("kettle");
  useTagEvent("view_item", { sku });
  return (
    <main>
      <h1>The {sku}</h1>
      <button type="button" onClick={() => setSku("teapot")}>
        Next product
      </button>
    </main>
  );
}

createRoot(document.getElementById("root")).render(
  <StrictMode>
    <Shop />
  </StrictMode>,
);
