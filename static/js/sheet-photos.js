// A sheet's photos. One leaves this device only once the office has it, or when she removes it.
import { WORDS, announcePhotos, post, store } from "./offline.js";

const PHOTOS = "sheet-photos";
const REFUSALS = { 404: WORDS.sheetGone, 413: WORDS.photoRefused, 429: WORDS.photoRefused };
// The office limits uploads by the hour, and counts those that it refuses.
const REFUSAL_STANDS = 60 * 60 * 1000;

const REFUSED = "refused:";
const refusalKey = (request) => REFUSED + request.url;
export const refusalOf = (request) => JSON.parse(localStorage.getItem(refusalKey(request)));
export const nameOf = (request) => new URL(request.url).searchParams.get("name");
export const fileOf = async (request) => (await (await caches.open(PHOTOS)).match(request))?.blob();

export async function photosOf(id) {
  const kept = window.caches ? await (await caches.open(PHOTOS)).keys() : [];
  return kept.filter((request) => request.url.includes(id));
}

// From their notes, since `photosOf` would have to be awaited.
export function forgetRefusals(id) {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(REFUSED) && key.includes(id));
  for (const key of keys) localStorage.removeItem(key);
}

// Throws if the device is full.
export async function keepPhoto(id, file) {
  const key = new URLSearchParams({ name: file.name, key: Math.random() });
  await (await caches.open(PHOTOS)).put(`/inspections/${id}/photo/?${key}`, new Response(file));
  announcePhotos();
}

export async function removePhoto(request) {
  await (await caches.open(PHOTOS)).delete(request);
  localStorage.removeItem(refusalKey(request));
  // Stops its upload, in whichever tab.
  new BroadcastChannel(request.url).postMessage("removed");
  announcePhotos();
}

async function nextPhoto(id) {
  return (await photosOf(id)).find((request) => Date.now() - (refusalOf(request)?.at ?? 0) > REFUSAL_STANDS);
}

async function upload(id, request) {
  const body = new FormData();
  body.set("device", "phone");
  body.set("file", await fileOf(request), nameOf(request));
  const [stop, removal] = [new AbortController(), new BroadcastChannel(request.url)];
  removal.onmessage = () => stop.abort();
  try {
    return await post(`/inspections/${id}/photo/`, body, stop);
  } catch (error) {
    if (error.cause in REFUSALS) return { refusal: REFUSALS[error.cause] };
    if (!(await fileOf(request))) return { wasRemoved: true };
    throw error;
  } finally {
    removal.close();
  }
}

async function sendEach(id, onTaken) {
  for (let request; (request = await nextPhoto(id)); ) {
    const answer = await upload(id, request);
    if (!answer) return "loggedOut";
    if (answer.refusal) {
      store(refusalKey(request), { reason: answer.refusal, at: Date.now() });
      announcePhotos();
    } else if (!answer.wasRemoved) {
      onTaken(answer);
      await removePhoto(request);
    }
  }
  return null;
}

// Gives "loggedOut" or null. Left to whoever is sending already, or a weak link would carry each photo twice.
export async function sendPhotos(id, onTaken = () => {}) {
  if (!(await nextPhoto(id))) return null;
  return navigator.locks.request(`photos:${id}`, { ifAvailable: true }, (lock) => lock && sendEach(id, onTaken));
}
