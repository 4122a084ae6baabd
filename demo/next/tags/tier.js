/** Stands in for a look-up in a customer database. */
export default async function tier({ dataLayer }) {
  console.log("hit: tier");
  dataLayer.set("user.tier", await Promise.resolve("gold"));
}
