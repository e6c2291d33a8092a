// What this device keeps of an inspection sheet, for all its tabs:
//   title, account    its heading, and whose it is
//   device, batch     its name, and the number of its last batch
//   waiting, sending  what she has typed and not sent, and the batch that has had no answer
//   clashes           her values for the fields that another device changed first, until she chooses
//   typed, described  each field's value as it is shown, and hers in words
//   held              the office's newest copy of the sheet
//   entries           the latest change that it has known the office to take, for each field
//   since             for each field, the date of the last change that she was shown before she typed in it
//   restoredAt        the last restore after which the office has had `entries`
//   typist            the tab and the moment of her last change
//   hasPressedSign    she has tried to sign it
//   faults            why it is not signed
//   mayBeSigned       she has called off a signature that had had no answer
//   obstacle          why the office will not take its batch
//   trouble           "loggedOut" or "sheetGone", if the office could not be asked
import { WORDS, store } from "./offline.js";

export const TAB = Math.random();
const TYPING_PAUSE = 2000;
// `seen` is what the page showed when she signed. The office signs nothing else.
export const SIGNATURE = { sign: "1", attest: "on", seen: "" };
export const storageKey = (id) => `sheet:${id}`;
export const stateOf = (id) => JSON.parse(localStorage.getItem(storageKey(id)));
export const keep = (id, state) => store(storageKey(id), state);
// From this device, in another tab. A sheet that is opened again starts afresh, under a new name.
export const wasRemoved = (id, state) => stateOf(id)?.device !== state.device;
export const unsent = (state) => ({ ...state?.clashes, ...state?.sending, ...state?.waiting });
export const hasUnsent = (state) => Object.keys(unsent(state)).length > 0;
export const hasClash = (state) => Object.keys(state.clashes ?? {}).length > 0;
export const isSigning = (state) => "sign" in unsent(state);
export const isLeftUnsigned = (state) => state?.hasPressedSign && !isSigning(state) && !state.held?.signed;
export const isSettled = (state) => state.held?.signed && !state.faults?.length && !hasUnsent(state);
export const unsignedInWords = (state) => (state.mayBeSigned ? WORDS.calledOff : WORDS.unsigned);
export const isTypingElsewhere = ({ typist }) =>
  typist?.tab !== TAB && Math.abs(Date.now() - typist?.at) < TYPING_PAUSE;

export function freshState() {
  return { device: Math.random().toString(36).slice(2), batch: 0, waiting: {}, sending: null, typed: {} };
}

export function faultsOf({ obstacle, faults = [], mayBeSigned }) {
  const known = faults.map((fault) => (mayBeSigned && fault === WORDS.changed ? WORDS.calledOff : fault));
  return [...new Set([obstacle, ...known])].filter(Boolean);
}

// Dates each thing that she does, even on a clock that has been set back.
export function keepHerChange(id, state) {
  state.typist = { tab: TAB, at: Math.max(Date.now(), (state.typist?.at ?? 0) + 1) };
  keep(id, state);
}

// Call it before each change, as another tab may be sending this sheet. Tabs learn late of each other's writes, so
// that one may also have put back a state from before her last keystroke.
export function reconcile(id, state) {
  const stored = stateOf(id);
  if (!wasRemoved(id, state) && (stored.typist?.at ?? 0) < state.typist?.at) keep(id, state);
  else Object.assign(state, stored);
  return state;
}

// An earlier release dated no entry, so there is then no telling which is the newer.
function mayHaveBeenTypedOver(state, hers, theirs, lost) {
  if (!hers) return !theirs || theirs.at > lost.until;
  return hers.device === state.device && hers.at > lost.since && theirs?.at > lost.until;
}

// In the office's first copy since a restore. A batch gives back her dated entries, if nobody has typed over them.
function noteWhatWasLost(state, { lostSpans = [], typed, entries }) {
  const heardAtInMilliseconds = (state.held?.at ?? 0) * 1000;
  const lost = lostSpans.find(({ until }) => until > heardAtInMilliseconds);
  if (!lost) return;
  for (const [name, text] of Object.entries(state.typed ?? {})) {
    if (name in unsent(state) || name in SIGNATURE || text === (typed[name] ?? "")) continue;
    const hers = state.entries?.[name];
    if (!hers && !(name in typed)) state.waiting[name] = text;
    else if (mayHaveBeenTypedOver(state, hers, entries[name], lost)) state.clashes = { ...state.clashes, [name]: text };
  }
  if (hasClash(state) && isSigning(state)) callOffSignature(state, WORDS.unsigned);
}

// `held` comes from an answer or a page. Either may be older than the one that this device has.
export function adopt(state, held) {
  noteWhatWasLost(state, held);
  if (held.at >= (state.held?.at ?? 0)) Object.assign(state, { held, trouble: null });
  const [entries, since] = [(state.entries ??= {}), (state.since ??= {})];
  const onItsWay = { ...state.sending, ...state.waiting };
  for (const [name, entry] of Object.entries(held.entries ?? {})) {
    if (entry.at > (entries[name]?.at ?? 0)) entries[name] = entry;
    if (!(name in onItsWay)) since[name] = entries[name].at;
    if (state.clashes?.[name] === entries[name].text) delete state.clashes[name];
  }
  const taken = Object.fromEntries(Object.entries(entries).map(([name, { text }]) => [name, text]));
  state.typed = { ...state.typed, ...state.held?.typed, ...taken, ...unsent(state) };
  return state;
}

export function drop(state, name) {
  delete state.waiting[name];
  delete state.sending?.[name];
}

export function callOffSignature(state, reason) {
  state.mayBeSigned ||= "sign" in (state.sending ?? {});
  for (const name of Object.keys(SIGNATURE)) drop(state, name);
  state.faults = reason ? [reason] : [];
}
