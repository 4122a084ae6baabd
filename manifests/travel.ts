// A travel site that came from D-CAT's tag manager: its keys, its trigger types and its inline handlers, as they were.
import { defineManifest, type HandlerContext } from "tagwright";

const COLLECTOR = "https://t.travel.example/collect";

const send =
  (hit: string, ...paths: string[]) =>
  ({ dataLayer }: HandlerContext): void => {
    const values = Object.fromEntries(paths.map((path) => [path, dataLayer.get(path)]));
    navigator.sendBeacon(COLLECTOR, JSON.stringify({ hit, ...values }));
  };

export default defineManifest({
  id: 3001,
  prefix: "travel",
  version: "4.2.0",
  dataLayer: { events: ["ddm.ready"], listenKey: "travel.start" },
  tags: [
    {
      id: 1,
      name: "Page type",
      priority: 1,
      firingAmount: 1,
      urls: [{ url: ".*", reverse: false }],
      triggers: [{ id: 1, type: "instantly" }],
      handler: ({ page, dataLayer }) => {
        dataLayer.set("page.type", page.path.startsWith("/booking") ? "funnel" : "content");
      },
    },
    {
      id: 2,
      name: "Page load",
      priority: 2,
      firingAmount: 1,
      urls: [{ url: ".*", reverse: false }],
      triggers: [
        { id: 1, type: "domEvent", name: "load", element: "window" },
        { id: 2, type: "dataLayer", name: "page.type", value: ".*", reverse: false },
      ],
      handler: send("page", "page.type"),
    },
    {
      id: 3,
      name: "Search",
      firingAmount: Infinity,
      urls: [{ url: "/search", reverse: false }],
      triggers: [{ id: 1, type: "event", name: "search.*" }],
      handler: send("search", "search.destination", "search.travellers"),
    },
    {
      id: 4,
      name: "Booking by a loyalty member",
      firingAmount: 1,
      urls: [
        { url: "/booking/confirmation", reverse: false },
        { url: "[?&]agent=", reverse: true },
      ],
      triggers: [
        { id: 1, type: "event", name: "booking.confirmed" },
        { id: 2, type: "dataLayer", name: "user.tier", value: "silver|gold", reverse: false },
        { id: 3, type: "persisted", name: "tracking", value: "allowed", reverse: false },
      ],
      handler: send("booking", "booking.id", "booking.total", "user.tier"),
    },
    {
      id: 5,
      name: "Call-back request before a booking",
      firingAmount: 1,
      urls: [{ url: "/booking", reverse: false }],
      triggers: [
        { id: 1, type: "domEvent", name: "click", element: "call-me" },
        { id: 2, type: "event", name: "booking.confirmed", reverse: true },
      ],
      handler: send("call-back", "booking.id"),
    },
  ],
});
