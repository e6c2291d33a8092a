// What a sheet still has to send. Typing goes in numbered batches: a batch keeps its number until the server has
// answered it, so sending it again changes nothing. Only the signature waits for the photos, since a signed sheet
// takes no more.
import { PAGES, RESTORED_AT, WORDS, post } from "./offline.js";
import { photosOf, refusalOf, removePhoto, sendPhotos } from "./sheet-photos.js";
import {
  SIGNATURE, adopt, callOffSignature, drop, freshState, hasClash, isSettled, isSigning, isTypingElsewhere, keep,
  keepHerChange, reconcile, stateOf, storageKey, unsent, wasRemoved,
} from "./sheet-state.js";

export { keepPhoto, photosOf, sendPhotos } from "./sheet-photos.js";
export {
  SIGNATURE, TAB, adopt, callOffSignature, isLeftUnsigned, isSigning, keep, reconcile as refresh, stateOf, storageKey,
  unsent,
} from "./sheet-state.js";
export const SIGNED_CHANNEL = "sheet-signed";
export const asCopy = (html) => html.replace(/<form [^>]* data-sheet/, "$& data-kept");
// Each batch gives back what a restore has lost, so a sheet with nothing to send sends an empty one.
export const mayHaveLostEntries = ({ typed, restoredAt = 0 }) =>
  Object.keys(typed ?? {}).length && restoredAt < RESTORED_AT;

export async function hasBatchToSend(id, state) {
  if (wasRemoved(id, state)) return false;
  // This tab may not have heard of her last keystroke, and would send an older value after it.
  if (isTypingElsewhere(state)) return false;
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

function bodyOf({ sending, device, batch, since = {}, entries = {} }) {
  const body = new URLSearchParams({ ...sending, device, batch });
  for (const name of Object.keys(sending)) body.set(`${name}-since`, since[name] ?? 0);
  for (const [name, entry] of Object.entries(entries)) {
    for (const [part, value] of Object.entries(entry)) body.set(`${name}-${part}`, value);
  }
  return body;
}

// The office has kept another device's value. Hers stays in its field, where she may still be typing.
function noteClashes(state, { entries }) {
  for (const [name, text] of Object.entries(state.sending ?? {})) {
    if (name in entries && entries[name].device !== state.device && entries[name].text !== text) {
      state.clashes = { ...state.clashes, [name]: state.waiting[name] ?? text };
      delete state.waiting[name];
    }
  }
}

// Once it is signed, all that is left to tell is what the report lacks, or that she called it off too late.
function settleWithReport(state, { stored, typed }) {
  const wasCalledOff = stored && state.mayBeSigned && !isSigning(state);
  const isTooLate = wasCalledOff || hasClash(state) || state.faults?.includes(WORDS.signed);
  callOffSignature(state, isTooLate ? WORDS.signed : "");
  // It may have been signed before this device could give back what a restore had lost.
  for (const [name, { text }] of Object.entries(state.entries)) {
    if (!(name in unsent(state))) state.waiting[name] = text;
  }
  for (const [name, text] of Object.entries(unsent(state))) {
    if (text === (typed[name] ?? "")) drop(state, name);
  }
}

function takeAnswer(state, answer, batch) {
  // A batch that the office will not take stays, to be copied or to go once the obstacle has.
  Object.assign(state, { obstacle: answer.stored ? null : answer.refusal, restoredAt: RESTORED_AT });
  if (answer.stored && state.batch === batch) {
    noteClashes(state, answer);
    state.sending = null;
  }
  adopt(state, answer);
  if (answer.signed) settleWithReport(state, answer);
  else if (answer.stored && answer.refusal) state.faults = [answer.refusal];
  else if (!answer.stored && isSigning(state)) callOffSignature(state, WORDS.unsigned);
  state.mayBeSigned = false;
}

// She saw it waiting when she signed, but it had no link yet.
function takePhoto(state, answer) {
  if (state.waiting?.seen) state.waiting.seen += `&${new URLSearchParams({ link: answer.link })}`;
  return adopt(state, answer);
}

export async function sendBatch(id, state) {
  const photos = await photosOf(id);
  reconcile(id, state);
  // By the clock, since another tab may have put the count back, and the office ignores a number that it has had.
  const next = Math.max(Date.now(), state.batch + 1);
  if (!state.sending) Object.assign(state, { sending: state.waiting, waiting: {}, batch: next });
  if ("sign" in state.sending) {
    if (photos.some(refusalOf)) callOffSignature(state, WORDS.notSigned);
    else if (photos.length) postponeSignature(state);
  }
  keep(id, state);
  const [batch, body] = [state.batch, bodyOf(state)];
  const answer = await post(`/inspections/${id}/save/`, body);
  if (!answer || wasRemoved(id, state)) return answer;
  takeAnswer(reconcile(id, state), answer, batch);
  keep(id, state);
  if (isSettled(state)) new BroadcastChannel(SIGNED_CHANNEL).postMessage(id);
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
      if (answer && isSettled(this.read())) return this.forget();
      if (!answer?.stored) return;
    }
  }

  change(parts) {
    if (stateOf(this.id)) keep(this.id, { ...this.read(), ...parts });
  }

  // It may have arrived unheard, and a waiting signature must not cover it.
  removePhoto(request) {
    const state = this.read();
    if (isSigning(state)) callOffSignature(state, WORDS.changed);
    keepHerChange(this.id, state);
    return removePhoto(request);
  }

  unsentLines() {
    const { described = {}, entries = {}, device, trouble, typed } = this.read();
    const toSend = unsent(this.read());
    // If the office has nothing of it any more, she may have to copy it all.
    const values = Object.entries({ ...(trouble === "sheetGone" && typed), ...toSend });
    const listed = values.filter(([name]) => name === "sign" || !(name in SIGNATURE));
    const isHers = (name) => name in toSend || entries[name]?.device === device;
    return listed.map(([name, value]) => (isHers(name) && described[name]) || `${name} ${value}`);
  }

  // Its photos stay, to be removed one by one. The page's copy goes, since it could not show what the office has.
  async forget() {
    const { title, account } = this.read();
    if ((await photosOf(this.id)).length) keep(this.id, { ...freshState(), title, account });
    else localStorage.removeItem(storageKey(this.id));
    await (await window.caches?.open(PAGES))?.delete(this.url);
  }
}
