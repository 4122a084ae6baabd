import { TagEvent } from "tagwright/next";
import { Basket } from "./basket.jsx";

/** A static page. */
export default function Home() {
  return (
    <main>
      <h1>Home</h1>
      <TagEvent name="view_promotion" />
      <Basket />
    </main>
  );
}
