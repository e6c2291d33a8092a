// On every page: sends what another page left on this device, and says what is still here.
import { Line } from "./finish-line-state.js";
import { ACCOUNT, WORDS } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";
import { nameOf, refusedPhotos, removePhoto } from "./sheet-photos.js";

const AGAIN_AFTER = 5000;
const KINDS = { line: Line, sheet: Sheet };
const notice = document.getElementById("left-behind");
const statusInBar = document.getElementById("sheet-status");
const isOpenHere = (id) => document.querySelector(`[data-line="${id}"], [data-inspection="${id}"] [data-sheet]`);
let [drawn, unsentCount, busy] = ["", 0, false];

function outboxes() {
  return Object.keys(localStorage)
    .map((key) => key.split(":"))
    .filter(([kind, id]) => kind in KINDS && !isOpenHere(id))
    .map(([kind, id]) => new KINDS[kind](id))
    .filter((outbox) => (outbox.read().account ?? ACCOUNT) === ACCOUNT);
}

function row({ link, lines, remove }) {
  const item = notice.querySelector("template").content.cloneNode(true);
  Object.assign(item.querySelector("a"), link);
  item.querySelector(".written").textContent = lines.join("\n");
  item.querySelector("button").addEventListener("click", async () => {
    if (!confirm(WORDS.question)) return;
    await remove();
    // So that what she removed is not taken for sent.
    unsentCount = 0;
    draw();
  });
  return item;
}

function aboutOutbox({ outbox, unsent }) {
  const { title = outbox.url, faults = [] } = outbox.read();
  const link = { href: outbox.url, textContent: title };
  return { link, lines: [...faults, ...unsent], remove: () => outbox.forget() };
}

function aboutPhoto({ request, refusal, copy }) {
  const link = { href: copy, download: nameOf(request), textContent: nameOf(request) };
  return { link, lines: [refusal], remove: () => removePhoto(request) };
}

async function draw() {
  const found = await Promise.all(outboxes().map(async (outbox) => ({ outbox, unsent: await outbox.unsentLines() })));
  const count = found.flatMap(({ unsent }) => unsent).length;
  // This page was made without what has just been sent, and may show results.
  if (count < unsentCount && !statusInBar) document.getElementById("left-behind-sent").hidden = false;
  unsentCount = count;
  const everything = [...found.map(aboutOutbox), ...[...refusedPhotos.values()].map(aboutPhoto)];
  const listed = everything.filter(({ lines }) => lines.length);
  if (drawn === JSON.stringify(listed)) return;
  drawn = JSON.stringify(listed);
  notice.querySelector("ul").replaceChildren(...listed.map(row));
  notice.hidden = !listed.length;
}

async function sendAll() {
  if (busy) return;
  busy = true;
  await Promise.allSettled(outboxes().map((outbox) => outbox.sendAll()));
  busy = false;
  draw();
}

// In a page's bar it is always in view, and moves no button.
statusInBar?.after(notice);
notice.open = !statusInBar;
draw().then(sendAll);
setInterval(sendAll, AGAIN_AFTER);
window.addEventListener("online", sendAll);
window.addEventListener("photorefused", draw);
