import { expect, test } from "vitest";
import { containerOf, serve } from "../../support/browser.js";
import { firefoxPage } from "../../support/firefox.js";
import { vendorTag } from "../../support/vendors.js";

test("in Firefox too, a library that comes after a withdrawal does not run until a tag fires again", async () => {
  const container = await containerOf({ tags: [vendorTag("hotjar", { id: 77, url: "/hotjar.js" }, "go")] });
  const answers = [];
  const origin = await serve(({ url }, response) => {
    response.setHeader("cache-control", "no-store");
    if (url === "/hotjar.js") answers.push(() => new Promise((sent) => response.end("window.starts++", sent)));
    else if (url === "/container.js") response.end(container);
    else response.end(`<!doctype html><script>window.starts = 0</script><script src="/container.js"></script>`);
  });
  const page = await firefoxPage();
  const grantAndFire = () => page.evaluate("_ddm.consent({ analytics_storage: true }); _ddm.trigger('go')");
  await page.goto(origin);
  await grantAndFire();
  await expect.poll(() => answers).toHaveLength(1);
  await page.evaluate("_ddm.consent({ analytics_storage: false })");
  await answers[0]();
  await page.evaluate("fetch('/').then(() => new Promise((done) => setTimeout(done, 100)))");
  expect(await page.evaluate("starts")).toBe(0);
  await grantAndFire();
  await expect.poll(() => answers).toHaveLength(2);
  await answers[1]();
  await expect.poll(() => page.evaluate("starts")).toBe(1);
});
