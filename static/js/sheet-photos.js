// A sheet's photos. One leaves this device only once the office has it, or when she removes it.
import { WORDS, post } from "./offline.js";

const PHOTOS = "sheet-photos";
const [TOO_LARGE, TOO_MANY] = [413, 429];

// By address. They are not tried again until another page is opened, or she signs.
export const refusedPhotos = new Map();
export const nameOf = (request) => new URL(request.url).searchParams.get("name");

export async function photosOf(id) {
  const kept = window.caches ? await (await caches.open(PHOTOS)).keys() : [];
  return kept.filter((request) => request.url.includes(id));
}

export async function keepPhoto(id, file) {
  const key = new URLSearchParams({ name: file.name, at: Date.now() });
  await (await caches.open(PHOTOS)).put(`/inspections/${id}/photo/?${key}`, new Response(file));
}

export async function removePhoto(request) {
  await (await caches.open(PHOTOS)).delete(request);
  refusedPhotos.delete(request.url);
}

async function upload(id, request, file) {
  const body = new FormData();
  body.set("device", "phone");
  body.set("file", file, nameOf(request));
  try {
    return await post(`/inspections/${id}/photo/`, body);
  } catch (error) {
    if (error.cause === TOO_LARGE || error.cause === TOO_MANY) return { refusal: WORDS.photoRefused };
    throw error;
  }
}

// Gives the names of those that the office took, or null if the login has run out.
export async function sendEachPhoto(id) {
  const names = [];
  for (const request of (await photosOf(id)).filter(({ url }) => !refusedPhotos.has(url))) {
    const file = await (await (await caches.open(PHOTOS)).match(request)).blob();
    const answer = await upload(id, request, file);
    if (!answer) return null;
    if (answer.refusal) {
      refusedPhotos.set(request.url, { request, refusal: answer.refusal, copy: URL.createObjectURL(file) });
      window.dispatchEvent(new Event("photorefused"));
    } else {
      await removePhoto(request);
      names.push(answer.name);
    }
  }
  return names;
}
