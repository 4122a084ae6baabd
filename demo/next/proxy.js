import { NextResponse } from "next/server";

/** Gives each product page a nonce. A static page cannot have one. */
export function proxy(request) {
  const mayEval = process.env.NODE_ENV === "development" ? " 'unsafe-eval'" : "";
  const policy = `script-src 'nonce-${btoa(crypto.randomUUID())}' 'strict-dynamic'${mayEval}`;
  const headers = new Headers(request.headers);
  headers.set("content-security-policy", policy);
  return NextResponse.next({ request: { headers }, headers: { "content-security-policy": policy } });
}

export const config = { matcher: "/p/:sku" };
