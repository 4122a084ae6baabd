import { type BrowserWindow, type IOptionalBrowserSettings, PropertySymbol } from "happy-dom";

/** What a tag asked of the network. */
export interface SentRequest {
  method: string;
  url: string;
  body?: string;
}

const ANSWER = "{}";

function cutSockets(window: BrowserWindow, note: (request: SentRequest) => void): void {
  class WebSocket extends window.EventTarget {
    readonly readyState = 0;
    constructor(url: string) {
      super();
      note({ method: "GET", url: String(url) });
    }
    send(): void {}
    close(): void {}
  }
  Object.assign(window, { WebSocket, open: () => null });
}

/** Settings under which every request is noted and answered on the spot, and no link or frame leads anywhere. */
export const offlineSettings = (note: (request: SentRequest) => void): IOptionalBrowserSettings => ({
  enableImageFileLoading: true,
  navigation: {
    disableMainFrameNavigation: true,
    disableChildFrameNavigation: true,
    disableChildPageNavigation: true,
    disableFallbackToSetURL: true,
    beforeContentCallback: (window) => cutSockets(window, note),
  },
  fetch: {
    interceptor: {
      async beforeAsyncRequest({ request, window }) {
        note({ method: request.method, url: request.url, body: request[PropertySymbol.bodyBuffer]?.toString() });
        return new window.Response(ANSWER);
      },
      beforeSyncRequest({ request: { method, url }, window }) {
        note({ method, url });
        const headers = new window.Headers();
        const body = Buffer.from(ANSWER);
        return {
          status: 200,
          statusText: "OK",
          ok: true,
          url,
          redirected: false,
          headers,
          body,
          [PropertySymbol.virtualServerFile]: null,
        };
      },
    },
  },
});

/**
 * Takes over sockets and scripts. An outside script loads as an empty one. An inline one goes to `run`, since
 * happy-dom's own evaluation would keep its declarations from becoming globals.
 */
export function goOffline(
  window: BrowserWindow,
  note: (request: SentRequest) => void,
  run: (code: string) => void,
): void {
  const { document } = window;
  const createElement = document.createElement.bind(document);
  cutSockets(window, note);

  const start = (script: HTMLScriptElement): void => {
    if (!/^(|module|.*(java|ecma)script)$/i.test(script.type.trim())) return;
    if (script.getAttribute("src")) {
      note({ method: "GET", url: script.src });
      window.setTimeout(() => script.dispatchEvent(new window.Event("load") as never));
    } else {
      const outer = document[PropertySymbol.currentScript];
      document[PropertySymbol.currentScript] = script as never;
      run(script.text);
      document[PropertySymbol.currentScript] = outer;
    }
  };
  document.createElement = (name: string) => {
    const element = createElement(name);
    if (element.tagName !== "SCRIPT") return element as never;
    const connect = element[PropertySymbol.connectedToDocument].bind(element);
    let hasStarted = false;
    Object.assign(element, {
      [PropertySymbol.disableEvaluation]: true,
      [PropertySymbol.connectedToDocument]() {
        connect();
        if (hasStarted) return;
        hasStarted = true;
        start(element as never);
      },
    });
    return element as never;
  };
}
