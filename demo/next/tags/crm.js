/** Stands in for a call to a CRM, which is told what no browser may see. */
export default async function crm({ params: { email, cost, event }, dataLayer }) {
  console.log(`hit: crm?email=${email}&tier=${dataLayer.get("user.tier")}&cost=${cost}&event=${event}`);
  dataLayer.trigger("points_earned", { data: { points: 20 } });
}
