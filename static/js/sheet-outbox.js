// What a sheet still has to send. Typing goes in numbered batches: a batch keeps its number until the server has
// answered it, so sending it again changes nothing. Photos go first, since a signed sheet takes no more.
import { PAGES, post } from "./offline.js";

const PHOTOS = "sheet-photos";
export const storageKey = (id) => `sheet:${id}`;
export const stateOf = (id) => JSON.parse(localStorage.getItem(storageKey(id)));
export const keep = (id, state) => localStorage.setItem(storageKey(id), JSON.stringify(state));
// Another tab may be sending this one, so read before each change.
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

// One tab at a time, or a weak link would carry each photo twice. Only a page on HTTPS has locks, or keeps photos.
const inTurn = (id, work) => (navigator.locks ? navigator.locks.request(storageKey(id), work) : work());

// Gives the server's answer for each, or null if the login has run out.
export async function sendPhotos(id) {
  return (await photosOf(id)).length ? inTurn(id, () => sendEachPhoto(id)) : [];
}

async function sendEachPhoto(id) {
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
  const isStillKept = Boolean(stateOf(id));
  refresh(id, state);
  // What came too late, after a signature on another device, stays so that she can copy it.
  const isTooLate = answer?.signed && answer.refusal;
  if (answer && state.batch === batch && !isTooLate) state.sending = null;
  if (answer?.refusal) state.faults = [answer.refusal];
  if (isStillKept) keep(id, state);
  return answer;
}

async function drop(id) {
  localStorage.removeItem(storageKey(id));
  await (await window.caches?.open(PAGES))?.delete(`/inspections/${id}/`);
}

// A sheet whose page is not open, for left-behind.js.
export class Sheet {
  constructor(id) {
    Object.assign(this, { id, url: `/inspections/${id}/` });
  }

  read() {
    return stateOf(this.id) ?? {};
  }

  sendAll() {
    return inTurn(this.id, () => this.sendPhotosThenTyping());
  }

  async sendPhotosThenTyping() {
    const photos = await sendEachPhoto(this.id);
    if (!photos) return;
    const faults = photos.map((answer) => answer.refusal).filter(Boolean);
    if (faults.length) keep(this.id, { ...this.read(), faults });
    while (Object.keys(unsent(this.read())).length) {
      const answer = await sendBatch(this.id, this.read());
      if (!answer || answer.refusal) return;
      if (answer.signed && !faults.length) return drop(this.id);
    }
  }

  async unsentLines() {
    const { labels = {} } = this.read();
    const typed = Object.entries(unsent(this.read())).filter(([name]) => name !== "attest");
    const photos = (await photosOf(this.id)).map((request) => new URL(request.url).searchParams.get("name"));
    return [...typed.map(([name, value]) => `${labels[name] ?? name} ${name === "sign" ? "" : value}`), ...photos];
  }

  // The page's copy goes too, since it could not show what the office has.
  async forget() {
    for (const request of await photosOf(this.id)) await (await caches.open(PHOTOS)).delete(request);
    await drop(this.id);
  }
}
