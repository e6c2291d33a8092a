// A sheet's photos. One leaves this device only once the office has it, or when she removes it.
import { WORDS, post } from "./offline.js";

const PHOTOS = "sheet-photos";
const REFUSALS = { 404: WORDS.sheetGone, 413: WORDS.photoRefused, 429: WORDS.photoRefused };
// The office limits uploads by the hour, and counts those that it refuses.
const REFUSAL_STANDS = 60 * 60 * 1000;

const refusalKey = (request) => `refused:${request.url}`;
const announce = () => window.dispatchEvent(new Event("photoschange"));
export const refusalOf = (request) => JSON.parse(localStorage.getItem(refusalKey(request)));
export const forgetRefusal = (request) => localStorage.removeItem(refusalKey(request));
export const nameOf = (request) => new URL(request.url).searchParams.get("name");
export const fileOf = async (request) => (await (await caches.open(PHOTOS)).match(request))?.blob();

export async function photosOf(id) {
  const kept = window.caches ? await (await caches.open(PHOTOS)).keys() : [];
  return kept.filter((request) => request.url.includes(id));
}

// Throws if the device is full.
export async function keepPhoto(id, file) {
  const key = new URLSearchParams({ name: file.name, at: Date.now() });
  await (await caches.open(PHOTOS)).put(`/inspections/${id}/photo/?${key}`, new Response(file));
  announce();
}

export async function removePhoto(request) {
  await (await caches.open(PHOTOS)).delete(request);
  forgetRefusal(request);
  announce();
}

async function nextPhoto(id) {
  return (await photosOf(id)).find((request) => Date.now() - (refusalOf(request)?.at ?? 0) > REFUSAL_STANDS);
}

async function upload(id, request) {
  const body = new FormData();
  body.set("device", "phone");
  body.set("file", await fileOf(request), nameOf(request));
  try {
    return await post(`/inspections/${id}/photo/`, body);
  } catch (error) {
    if (error.cause in REFUSALS) return { refusal: REFUSALS[error.cause] };
    throw error;
  }
}

async function sendEach(id, onTaken) {
  for (let request; (request = await nextPhoto(id)); ) {
    const answer = await upload(id, request);
    if (!answer) return false;
    if (answer.refusal) {
      localStorage.setItem(refusalKey(request), JSON.stringify({ reason: answer.refusal, at: Date.now() }));
      announce();
    } else {
      await removePhoto(request);
      onTaken(answer.name);
    }
  }
  return true;
}

// False if the login has run out. Left to whoever is sending already, or a weak link would carry each photo twice.
export async function sendPhotos(id, onTaken = () => {}) {
  if (!(await nextPhoto(id))) return true;
  return navigator.locks.request(`photos:${id}`, { ifAvailable: true }, (lock) => !lock || sendEach(id, onTaken));
}
