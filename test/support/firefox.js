import { launch } from "puppeteer-core";
import { onTestFinished } from "vitest";
import { findProgram } from "./programs.mjs";

/** Turns off all that Firefox fetches by itself. With no DNS, it reaches addresses on loopback only. */
const OFFLINE = {
  "app.normandy.enabled": false,
  "app.update.enabled": false,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "browser.search.update": false,
  "browser.topsites.contile.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.getAddons.cache.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
};

/** A page in a Firefox of its own, driven over WebDriver BiDi, for one test. `page.uncaught` lists its errors. */
export async function firefoxPage(viewport) {
  const firefox = await launch({
    browser: "firefox",
    executablePath: findProgram("firefox"),
    extraPrefsFirefox: OFFLINE,
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    defaultViewport: viewport,
    timeout: 80_000,
  });
  onTestFinished(() => firefox.close());
  const page = await firefox.newPage();
  page.uncaught = [];
  page.on("pageerror", (error) => page.uncaught.push(error.message));
  return page;
}
