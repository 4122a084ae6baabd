import { once } from "node:events";
import { createServer } from "node:http";

/** Serves on loopback: at the port if it is free, and else at any other. */
export async function listen(respond, port = 0) {
  const server = createServer(respond).listen(port, "127.0.0.1");
  try {
    await once(server, "listening");
  } catch (error) {
    if (!port) throw error;
    return listen(respond);
  }
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
