// What a sheet still has to send. Typing goes in numbered batches: a batch keeps its number until the server has
// answered it, so sending it again changes nothing. Only the signature waits for the photos, since a signed sheet
// takes no more.
import { PAGES, RESTORED_AT, WORDS, post } from "./offline.js";
import { photosOf, refusalOf, removePhoto, sendPhotos } from "./sheet-photos.js";

export { keepPhoto, photosOf, sendPhotos } from "./sheet-photos.js";
const TAB = Math.random();
export const SIGNED_CHANNEL = "sheet-signed";
const TYPING_PAUSE = 2000;
export const storageKey = (id) => `sheet:${id}`;
export const stateOf = (id) => JSON.parse(localStorage.getItem(storageKey(id)));
export const keep = (id, state) => localStorage.setItem(storageKey(id), JSON.stringify(state));
export const asCopy = (html) => html.replace(/<form [^>]* data-sheet/, "$& data-kept");
export const unsent = (state) => ({ ...state?.sending, ...state?.waiting });
// `seen` is what the page showed when she signed. The office signs nothing else.
export const SIGNATURE = { sign: "1", attest: "on", seen: "" };
export const isSigning = (state) => "sign" in unsent(state);
export const isLeftUnsigned = (state) => state?.hasPressedSign && !isSigning(state) && !state.held?.signed;
export const faultsOf = ({ obstacle, faults = [] }) => [...new Set([obstacle, ...faults])].filter(Boolean);
// Any answer shows what a restore has lost, so a sheet with nothing to send asks with an empty batch.
const mayHaveLostEntries = ({ typed, restoredAt = 0 }) => Object.keys(typed ?? {}).length && restoredAt < RESTORED_AT;

// Dates each thing that she does, even on a clock that has been set back.
export function keepHerChange(id, state) {
  state.typist = { tab: TAB, at: Math.max(Date.now(), (state.typist?.at ?? 0) + 1) };
  keep(id, state);
}

// Another tab may be sending this one, so read before each change. Tabs learn late of each other's writes, so it may
// also have put back a state from before her last keystroke.
export function refresh(id, state) {
  const stored = stateOf(id);
  if (stored?.typist?.at < state.typist?.at) keep(id, state);
  else Object.assign(state, stored);
  return state;
}

// `held` is the office's copy, from an answer or a page. Either may be older than the one that this device has.
export function adopt(state, held) {
  if (held.at >= (state.held?.at ?? 0)) {
    for (const [name, at] of Object.entries(state.held?.typed_at ?? {})) {
      const isLostInARestore = (held.typed_at[name] ?? 0) < at;
      if (isLostInARestore && !(name in unsent(state))) state.waiting[name] = state.held.typed[name];
    }
    Object.assign(state, { held, trouble: null });
  }
  state.typed &&= { ...state.typed, ...state.held?.typed, ...unsent(state) };
  return state;
}

export function callOffSignature(state, reason) {
  for (const name of Object.keys(SIGNATURE)) {
    delete state.waiting[name];
    delete state.sending?.[name];
  }
  state.faults = [reason];
}

export async function hasBatchToSend(id, state) {
  // The tab that she is typing in might not hear of this batch in time, and give its number to another.
  if (state.typist?.tab !== TAB && Math.abs(Date.now() - state.typist?.at) < TYPING_PAUSE) return false;
  // A batch with no answer may have signed the sheet, so it goes again even if nothing is left in it.
  if (state.sending || mayHaveLostEntries(state)) return true;
  const photos = await photosOf(id);
  // Once a photo is refused the signature waits no longer: sendBatch calls it off.
  const isSignatureHeld = photos.length && !photos.some(refusalOf);
  return Object.keys(state.waiting ?? {}).some((name) => !(isSignatureHeld && name in SIGNATURE));
}

function postponeSignature(state) {
  for (const name of Object.keys(SIGNATURE).filter((name) => name in state.sending)) {
    state.waiting[name] ??= state.sending[name];
    delete state.sending[name];
  }
}

function takeAnswer(state, answer, batch, hadSignature) {
  // A batch that the office will not take stays, to be copied or to go once the obstacle has.
  state.obstacle = answer.stored ? null : answer.refusal;
  state.restoredAt = Math.max(state.restoredAt ?? 0, RESTORED_AT);
  if (answer.stored) {
    if (state.batch === batch) state.sending = null;
    if (answer.refusal) state.faults = [answer.refusal];
    else if (answer.signed && !hadSignature) state.faults = [WORDS.signed];
  }
  adopt(state, answer);
}

// She saw it waiting when she signed, but it had no link yet.
function takePhoto(state, answer) {
  if (state.waiting?.seen) state.waiting.seen += `&${new URLSearchParams({ link: answer.link })}`;
  return adopt(state, answer);
}

export async function sendBatch(id, state) {
  const photos = await photosOf(id);
  refresh(id, state);
  if (!state.sending) Object.assign(state, { sending: state.waiting, waiting: {}, batch: state.batch + 1 });
  if ("sign" in state.sending) {
    if (photos.some(refusalOf)) callOffSignature(state, WORDS.notSigned);
    else if (photos.length || mayHaveLostEntries(state)) postponeSignature(state);
  }
  keep(id, state);
  const { batch } = state;
  const body = new URLSearchParams({ ...state.sending, device: state.device, batch });
  const answer = await post(`/inspections/${id}/save/`, body);
  const isStillKept = Boolean(stateOf(id));
  refresh(id, state);
  if (answer) takeAnswer(state, answer, batch, body.has("sign"));
  if (isStillKept) keep(id, state);
  if (answer?.signed && !faultsOf(state).length) new BroadcastChannel(SIGNED_CHANNEL).postMessage(id);
  return answer;
}

// A sheet as this device keeps it, whether or not its page is open.
export class Sheet {
  constructor(id) {
    Object.assign(this, { id, url: `/inspections/${id}/` });
  }

  read() {
    return stateOf(this.id) ?? {};
  }

  sendAll() {
    // A photo can take many minutes, so nothing waits for it. One that fails goes at a later call.
    this.sendPhotos().catch(() => {});
    const sendTyping = () => this.sendTyping();
    return navigator.locks ? navigator.locks.request(storageKey(this.id), sendTyping) : sendTyping();
  }

  sendPhotos() {
    return sendPhotos(this.id, (answer) => this.change(takePhoto(this.read(), answer)));
  }

  async sendTyping() {
    while (await hasBatchToSend(this.id, this.read())) {
      const answer = await sendBatch(this.id, this.read()).catch((error) => {
        if (error.cause === 404) this.change({ trouble: "sheetGone" });
        throw error;
      });
      if (!answer) this.change({ trouble: "loggedOut" });
      if (answer?.signed && !this.read().faults?.length && !this.unsentLines().length) return this.forget();
      if (!answer || answer.refusal) return;
    }
  }

  change(parts) {
    if (stateOf(this.id)) keep(this.id, { ...this.read(), ...parts });
  }

  // It may have arrived unheard, and a waiting signature must not cover it.
  removePhoto(request) {
    const state = this.read();
    if (isSigning(state)) callOffSignature(state, WORDS.changed);
    this.change(state);
    return removePhoto(request);
  }

  unsentLines() {
    const { described = {}, trouble, typed } = this.read();
    // If the office has nothing of it any more, she may have to copy it all.
    const entries = Object.entries({ ...(trouble === "sheetGone" && typed), ...unsent(this.read()) });
    const listed = entries.filter(([name]) => name === "sign" || !(name in SIGNATURE));
    return listed.map(([name, value]) => described[name] ?? `${name} ${value}`);
  }

  // Its photos stay, to be removed one by one. The page's copy goes, since it could not show what the office has.
  async forget() {
    const blank = { waiting: {}, sending: null, typed: null, faults: [], obstacle: null, hasPressedSign: false };
    if ((await photosOf(this.id)).length) this.change(blank);
    else localStorage.removeItem(storageKey(this.id));
    await (await window.caches?.open(PAGES))?.delete(this.url);
  }
}
