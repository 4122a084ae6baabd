// The consent banner. The container hears it by itself, because the manifest names it under `consent`.
import * as CookieConsent from "/banner/cookieconsent.esm.js";

const buttons = { acceptAllBtn: "Accept all", acceptNecessaryBtn: "Reject all" };

function showChoice() {
  for (const row of document.querySelectorAll("[data-category]")) {
    const choice = CookieConsent.acceptedCategory(row.dataset.category) ? "granted" : "denied";
    row.dataset.choice = choice;
    row.querySelector("output").textContent = choice;
  }
}

document.querySelector("#choose").addEventListener("click", CookieConsent.showPreferences);

CookieConsent.run({
  hideFromBots: false,
  guiOptions: { consentModal: { layout: "box", position: "bottom left" } },
  categories: { necessary: { enabled: true, readOnly: true }, analytics: {}, marketing: {}, personalization: {} },
  onConsent: showChoice,
  onChange: showChoice,
  language: {
    default: "en",
    translations: {
      en: {
        consentModal: {
          title: "May we measure your visit?",
          description: "Look around first if you like. Tags that need your consent wait, and fire when you accept.",
          showPreferencesBtn: "Choose for myself",
          ...buttons,
        },
        preferencesModal: {
          title: "Your choices",
          savePreferencesBtn: "Save my choices",
          closeIconLabel: "Close",
          ...buttons,
          sections: [
            { title: "Necessary", description: "Your cart, and a count of pages.", linkedCategory: "necessary" },
            { title: "Analytics", description: "What you look at and buy.", linkedCategory: "analytics" },
            { title: "Advertising", description: "Which campaigns lead to orders.", linkedCategory: "marketing" },
            {
              title: "Personalisation",
              description: "What you saw, kept in your browser.",
              linkedCategory: "personalization",
            },
          ],
        },
      },
    },
  },
});
