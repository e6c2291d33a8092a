// Lets an inspection sheet be reloaded with no connection. The network always comes first, and only the sheet and
// its files are ever kept: sheet.js puts them there.
"use strict";

const PATIENCE = 6000;

async function networkOrCopy(request) {
  const copy = await caches.match(request.url.split("#")[0], { ignoreVary: true });
  if (!copy) return fetch(request);
  const tooSlow = new Promise((resolve) => setTimeout(resolve, PATIENCE, copy));
  const fresh = fetch(request).then((response) => (response.status >= 500 ? copy : response), () => copy);
  return Promise.race([fresh, tooSlow]);
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(networkOrCopy(event.request));
});
