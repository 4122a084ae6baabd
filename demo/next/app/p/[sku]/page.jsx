import { notFound } from "next/navigation";
import { TagEvent } from "tagwright/next";

/** A page that is rendered for each request. */
export default async function Product({ params }) {
  const { sku } = await params;
  if (!["kettle", "teapot"].includes(sku)) notFound();
  return (
    <main>
      <h1>The {sku}</h1>
      <TagEvent name="view_item" data={{ sku }} />
    </main>
  );
}
