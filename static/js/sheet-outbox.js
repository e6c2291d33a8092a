// What a sheet still has to send. Typing goes in numbered batches: a batch keeps its number until the server has
// answered it, so sending it again changes nothing. Photos go first, since a signed sheet takes no more.
import { PAGES, WORDS, post } from "./offline.js";
import { nameOf, photosOf, removePhoto, sendEachPhoto } from "./sheet-photos.js";

export { keepPhoto, photosOf } from "./sheet-photos.js";
export const storageKey = (id) => `sheet:${id}`;
export const stateOf = (id) => JSON.parse(localStorage.getItem(storageKey(id)));
export const keep = (id, state) => localStorage.setItem(storageKey(id), JSON.stringify(state));
// Another tab may be sending this one, so read before each change.
export const refresh = (id, state) => Object.assign(state, stateOf(id));
export const asCopy = (html) => html.replace(" data-sheet", " data-kept$&");
export const unsent = (state) => ({ ...state?.sending, ...state?.waiting });

// One tab at a time, or a weak link would carry each photo twice. Only a page on HTTPS has locks, or keeps photos.
const inTurn = (id, work) => (navigator.locks ? navigator.locks.request(storageKey(id), work) : work());

export async function sendPhotos(id) {
  return (await photosOf(id)).length ? inTurn(id, () => sendEachPhoto(id)) : [];
}

export async function sendBatch(id, state) {
  const photos = await photosOf(id);
  refresh(id, state);
  if (photos.length && "sign" in state.waiting) {
    delete state.waiting.sign;
    state.faults = [WORDS.notSigned];
  }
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
    if (!(await sendEachPhoto(this.id))) return;
    while (Object.keys(unsent(this.read())).length) {
      const answer = await sendBatch(this.id, this.read());
      if (!answer || answer.refusal) return;
      if (answer.signed) return drop(this.id);
    }
  }

  async unsentLines() {
    const { described = {} } = this.read();
    const typed = Object.entries(unsent(this.read())).filter(([name]) => name !== "attest");
    const photos = await photosOf(this.id);
    return [...typed.map(([name, value]) => described[name] ?? `${name} ${value}`), ...photos.map(nameOf)];
  }

  // The page's copy goes too, since it could not show what the office has.
  async forget() {
    for (const request of await photosOf(this.id)) await removePhoto(request);
    await drop(this.id);
  }
}
