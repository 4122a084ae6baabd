/** Stands in for the vendors: it prints each hit. */
export function GET({ nextUrl }) {
  console.log(`hit: ${decodeURIComponent(nextUrl.pathname.slice("/hit/".length) + nextUrl.search)}`);
  return new Response(null, { status: 204 });
}
