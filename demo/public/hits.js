// The panel beside the shop: what the collector has received, newest first.
const list = document.querySelector("#hits");
const count = document.querySelector("#hit-count");
const MOST_SHOWN = 200;

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

function show({ receiver, name, fields, time }) {
  const clock = new Date(time).toLocaleTimeString("en-GB");
  const values = Object.entries(fields).flatMap(([key, value]) => [
    element("dt", "", key),
    element("dd", "", typeof value === "string" ? value : JSON.stringify(value)),
  ]);
  const heading = element("p", "", element("b", "", name), element("i", "", receiver), element("time", "", clock));
  const hit = element("li", "", heading, element("dl", "", ...values));
  hit.dataset.receiver = receiver;
  list.prepend(hit);
  list.children[MOST_SHOWN]?.remove();
  count.textContent = Number(count.textContent) + 1;
}

function clear() {
  list.replaceChildren();
  count.textContent = 0;
}

let stream;

/** A browser opens only six connections to a server, so a tab listens only while it is in view. */
function follow() {
  stream?.close();
  if (document.hidden) return;
  stream = new EventSource("/hits");
  stream.addEventListener("open", clear);
  stream.addEventListener("clear", clear);
  stream.addEventListener("hit", ({ data }) => show(JSON.parse(data)));
}

document.querySelector("#clear").addEventListener("click", () => fetch("/hits", { method: "DELETE" }));
document.addEventListener("visibilitychange", follow);
follow();
