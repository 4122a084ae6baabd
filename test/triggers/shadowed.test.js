import { expect, test } from "vitest";
import { on, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const OF_ELEMENTS = `id matches closest getAttribute textContent childNodes nodeType tagName baseURI ownerDocument dataset
  control host shadowRoot parentNode parentElement addEventListener removeEventListener querySelectorAll value action`;
const OF_DOCUMENTS = "querySelector querySelectorAll documentElement scrollingElement designMode nodeType matches host";
const each = (names, write) => names.split(/\s+/).map(write).join("");

test("fields, images and ids that have the names of DOM properties hide nothing", async () => {
  const show = "{{element.id}}|{{element.classes}}|{{element.text}}|{{element.href}}|{{element.data.kind}}";
  const where = [{ variable: "{{element}}", selector: ".lead" }];
  const { run, origin, faults } = await visit(
    {
      variables: {
        text: { type: "dom", selector: "form" },
        value: { type: "dom", selector: "form", attribute: "value" },
      },
      tags: [
        ...["click", "submit", "element", "visible"].map((type) =>
          tag(type, { type, selector: "form", where }, { show }),
        ),
        tag("scripted", { type: "submit", scripted: true }, { show }),
        tag("domEvent", { type: "domEvent", name: "click", element: "f" }, { show }),
        tag("window", { type: "domEvent", name: "click" }, { show }),
        tag("none", { type: "click", selector: "video" }),
        tag("push", { type: "submit" }, { template: "push", params: { event: "sent", fromElement: true } }),
        tag("sent", on("sent"), { show: "{{event.data.kind}}|{{var.text}}|{{var.value}}" }),
      ],
    },
    {
      html: `<form id=f class=lead data-kind=news action=/send onsubmit="return false">Join
        ${each(OF_ELEMENTS, (name) => `<input type=hidden name=${name}>`)}</form>
        ${each(OF_DOCUMENTS, (name) => `<img hidden name=${name}>`)}`,
    },
  );
  await run("f.click(); f.requestSubmit()");
  const described = ["click", "domEvent", "element", "scripted", "submit", "visible", "window"];
  await soon(() => run("fired.map(([id, { show }]) => id + ':' + show).sort()")).toEqual(
    [...described.map((id) => `${id}:f|lead|Join|${origin}/send|news`), "sent:news|Join|"].sort(),
  );
  expect(await faults()).toEqual([]);
});

test("an element's text holds no code, and nothing that a visitor typed", async () => {
  const { page, run, fires } = await visit(
    {
      variables: { note: { type: "dom", selector: "#editor" }, json: { type: "dom", selector: "#json" } },
      tags: [
        tag("t", { type: "click" }, { show: "{{element.text}}" }),
        tag("dom", on("e"), { show: "{{var.note}}|{{var.json}}" }),
      ],
    },
    {
      html: `<div id=card>Your <style>p {}</style><script id=json type=application/json>[1]</script><!-- a -->note<noscript>b</noscript>
        <div id=editor contenteditable><p id=line>Draft</p></div><textarea id=area>Draft</textarea>
        <b contenteditable=false>here</b></div>`,
    },
  );
  await page.locator("#editor").pressSequentially("private");
  await run("for (const element of [card, editor, line, area]) element.click(); _ddm.trigger('e')");
  await run("document.designMode = 'on'; card.click()");
  await fires("t:Your note here", "t:", "t:", "t:", "dom:|[1]", "t:");
});

test("a DOM event that waits in a round keeps its detail", async () => {
  const { run, fires } = await visit([
    tag(
      "t",
      [
        { type: "domEvent", name: "cart" },
        { type: "datalayer", name: "user" },
      ],
      { show: "{{event.data.cart.total}}" },
    ),
  ]);
  await run(`const cart = { total: 25 }; dispatchEvent(new CustomEvent("cart", { detail: { cart } }));
    cart.total = 0; dataLayer.push({ user: 1 })`);
  await fires("t:25");
});
