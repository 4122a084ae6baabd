import { loadContainer } from "tagwright/ssr";

const container = await loadContainer("release");

export async function onRequest({ request, url, site, locals, isPrerendered }, next) {
  if (isPrerendered) return next();
  const script = await container.serve(request);
  if (script) return script;

  const { headers, method } = request;
  locals.tagwright = container.page({ url: site.origin + url.pathname + url.search, headers, method });
  const response = await next();
  if (!response.headers.get("content-type")?.startsWith("text/html")) return response;

  const html = await response.text(); // by its end, every component has raised its events
  const { head, body, vary, personal } = await locals.tagwright.render();
  const tagged = html.replace("</head>", (end) => head + end).replace(/<\/body>(?!.*<\/body>)/s, (end) => body + end);
  const answer = new Response(tagged, response);
  answer.headers.delete("content-length");
  for (const name of vary) answer.headers.append("vary", name);
  if (personal) answer.headers.set("cache-control", "private");
  return answer;
}
