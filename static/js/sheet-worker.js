// Lets a sheet or a finish line be reloaded with no connection, from the copies that offline.js keeps. For a page the
// network comes first. Its files are those that it was kept with, since the office may have been upgraded.
"use strict";

const PATIENCE = 6000;

async function networkOrCopy(request) {
  const copy = await caches.match(request.url.split("#")[0], { ignoreVary: true });
  if (!copy) return fetch(request);
  if (!copy.headers.get("Content-Type").startsWith("text/html")) return copy;
  const tooSlow = new Promise((resolve) => setTimeout(resolve, PATIENCE, copy));
  const fresh = fetch(request).then((response) => (response.status >= 500 ? copy : response), () => copy);
  return Promise.race([fresh, tooSlow]);
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(networkOrCopy(event.request));
});
