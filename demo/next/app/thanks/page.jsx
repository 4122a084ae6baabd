import { setTimeout } from "node:timers/promises";
import { connection } from "next/server";
import { Suspense } from "react";
import { TagEvent } from "tagwright/next";

async function Order() {
  await connection();
  await setTimeout(1000);
  return (
    <>
      <p>Your order is on its way.</p>
      <TagEvent name="purchase" data={{ items: [{ sku: "kettle", cost: "12.34 at cost" }] }} />
    </>
  );
}

/** A streamed page. */
export default function Thanks() {
  return (
    <main>
      <h1>Thank you</h1>
      <Suspense fallback={<p>Placing your order…</p>}>
        <Order />
      </Suspense>
    </main>
  );
}
