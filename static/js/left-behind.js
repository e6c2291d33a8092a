// On every page: sends what another page left on this device, and says what is still here.
import { Line } from "./finish-line-state.js";
import { LostTimes } from "./lost-times.js";
import { ACCOUNT, LOST_SPANS, WORDS, lostSpanAt, noRoomWarning } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";
import { fileOf, nameOf, photosOf, refusalOf } from "./sheet-photos.js";
import { faultsOf, hasClash } from "./sheet-state.js";
import { UnfinishedStep, stepsOf } from "./unfinished.js";

const AGAIN_AFTER = 5000;
const KINDS = { line: Line, lost: LostTimes, sheet: Sheet, unfinished: UnfinishedStep };
const notice = document.getElementById("left-behind");
const statusInBar = document.getElementById("sheet-status");
const isOpenHere = ({ id }) => document.querySelector(`[data-line="${id}"], [data-inspection="${id}"] [data-sheet]`);
const photoCopies = new Map();
let [drawn, unsentCount, busy] = ["", 0, false];

function outboxesOfAnyAccount() {
  return Object.keys(localStorage)
    .sort()
    .map((key) => key.split(":"))
    .filter(([kind]) => kind in KINDS)
    .map(([kind, id]) => new KINDS[kind](id));
}

// A restore that lost a whole sheet may have lost its account too.
const isOursToTend = ({ account, held }) => !account || account === ACCOUNT || lostSpanAt(held?.startedAt, LOST_SPANS);
const outboxes = () => outboxesOfAnyAccount().filter((outbox) => isOursToTend(outbox.read()));
const leftBehind = () => outboxes().filter((outbox) => !isOpenHere(outbox));

function row({ link, lines, isOnlyANote, remove }) {
  const item = notice.querySelector("template").content.cloneNode(true);
  Object.assign(item.querySelector("a"), link);
  item.querySelector(".written").textContent = lines.join("\n");
  const button = item.querySelector("button");
  if (isOnlyANote) button.textContent = WORDS.dismiss;
  button.addEventListener("click", async () => {
    if (!isOnlyANote && !confirm(WORDS.question)) return;
    await remove();
    // So that what she removed is not taken for sent.
    unsentCount = 0;
    draw();
  });
  return item;
}

function aboutOutbox(outbox) {
  const state = outbox.read();
  const unsent = outbox.unsentLines();
  const link = { href: outbox.url, textContent: state.title ?? outbox.url };
  const mustChoose = hasClash(state) && !faultsOf(state).includes(WORDS.signed);
  const lines = [...faultsOf(state), mustChoose && WORDS.clash, unsent.length && WORDS[state.trouble], ...unsent];
  const isOnlyANote = outbox instanceof UnfinishedStep;
  const isNeverSent = isOnlyANote || outbox instanceof LostTimes;
  return { link, lines: lines.filter(Boolean), isOnlyANote, isNeverSent, remove: () => outbox.forget() };
}

async function aboutPhoto(request, sheet) {
  if (!photoCopies.has(request.url)) photoCopies.set(request.url, URL.createObjectURL(await fileOf(request)));
  const link = { href: photoCopies.get(request.url), download: nameOf(request), textContent: nameOf(request) };
  const lines = [sheet.read().title ?? sheet.url, refusalOf(request)?.reason].filter(Boolean);
  return { link, lines, remove: () => sheet.removePhoto(request) };
}

async function aboutPhotos() {
  const rows = [];
  for (const sheet of outboxes().filter((outbox) => outbox instanceof Sheet)) {
    // One that has just been sent has no file any more, and no row.
    for (const request of await photosOf(sheet.id)) rows.push(await aboutPhoto(request, sheet).catch(() => null));
  }
  return rows.filter(Boolean);
}

async function draw() {
  const photos = await aboutPhotos();
  const count = leftBehind().flatMap((outbox) => outbox.unsentLines()).length + photos.length;
  // This page was made without what has just been sent, and may show results.
  if (count < unsentCount && !statusInBar) document.getElementById("left-behind-sent").hidden = false;
  unsentCount = count;
  const listed = [...leftBehind().map(aboutOutbox), ...photos].filter(({ lines }) => lines.length);
  if (drawn === JSON.stringify(listed)) return;
  drawn = JSON.stringify(listed);
  notice.querySelector("ul").replaceChildren(...listed.map(row));
  notice.querySelector("p").hidden = listed.every(({ isNeverSent }) => isNeverSent);
  notice.hidden = !listed.length;
}

function askWhatWasLost() {
  const lines = outboxesOfAnyAccount().filter((outbox) => outbox instanceof Line && !isOpenHere(outbox));
  return Promise.allSettled(lines.map((line) => line.askWhatWasLost()));
}

async function sendAll() {
  if (busy) return;
  busy = true;
  await askWhatWasLost();
  await Promise.allSettled(leftBehind().map((outbox) => outbox.sendAll()));
  busy = false;
  draw();
}

function forgetDiscarded(id) {
  const sheet = new Sheet(id);
  if (!sheet.unsentLines().length) sheet.forget();
  for (const step of stepsOf(id)) step.forget();
}

const discarded = location.hash.match(/^#discarded-(.+)/)?.[1];
if (discarded) forgetDiscarded(discarded);
// In a page's bar it is always in view, and moves no button.
statusInBar?.after(notice, noRoomWarning);
notice.open = !statusInBar;
draw().then(sendAll);
setInterval(sendAll, AGAIN_AFTER);
window.addEventListener("online", sendAll);
window.addEventListener("photoschange", draw);
window.addEventListener("storage", ({ key }) => key?.startsWith("unfinished:") && draw());
