// What a sheet still has to send. Typing goes in numbered batches: a batch keeps its number until the server has
// answered it, so sending it again changes nothing. Photos go first, since a signed sheet takes no more.
import { post } from "./offline.js";

const PHOTOS = "sheet-photos";
export const storageKey = (id) => `sheet:${id}`;
export const stateOf = (id) => JSON.parse(localStorage.getItem(storageKey(id)));
export const keep = (id, state) => localStorage.setItem(storageKey(id), JSON.stringify(state));
// The list of sheets may be sending this one from another tab, so read before each change.
export const refresh = (id, state) => Object.assign(state, stateOf(id));
export const asCopy = (html) => html.replace(" data-sheet", " data-kept$&");
export const unsent = (state) => ({ ...state?.sending, ...state?.waiting });

export async function photosOf(id) {
  const kept = window.caches ? await (await caches.open(PHOTOS)).keys() : [];
  return kept.filter((request) => request.url.includes(id));
}

export async function keepPhoto(id, file) {
  const key = new URLSearchParams({ name: file.name, at: Date.now() });
  await (await caches.open(PHOTOS)).put(`/inspections/${id}/photo/?${key}`, new Response(file));
}

// Gives the server's answer for each, or null if the login has run out.
export async function sendPhotos(id) {
  const answers = [];
  for (const request of await photosOf(id)) {
    const cache = await caches.open(PHOTOS);
    const body = new FormData();
    body.set("device", "phone");
    body.set("file", await (await cache.match(request)).blob(), new URL(request.url).searchParams.get("name"));
    const answer = await post(`/inspections/${id}/photo/`, body);
    if (!answer) return null;
    await cache.delete(request);
    answers.push(answer);
  }
  return answers;
}

export async function sendBatch(id, state) {
  refresh(id, state);
  if (!state.sending) Object.assign(state, { sending: state.waiting, waiting: {}, batch: state.batch + 1 });
  keep(id, state);
  const { batch } = state;
  const body = new URLSearchParams({ ...state.sending, device: state.device, batch });
  const answer = await post(`/inspections/${id}/save/`, body);
  refresh(id, state);
  if (answer && state.batch === batch) state.sending = null;
  keep(id, state);
  return answer;
}
