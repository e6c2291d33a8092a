// On every page: sends what another page left on this device, and says what is still here.
import { Line } from "./finish-line-state.js";
import { ACCOUNT } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";

const AGAIN_AFTER = 5000;
const KINDS = { line: Line, sheet: Sheet };
const notice = document.getElementById("left-behind");
const status = document.getElementById("sheet-status");
const isOpenHere = (id) => document.querySelector(`[data-line="${id}"], [data-inspection="${id}"] [data-sheet]`);
let [drawn, unsentCount, busy] = ["", 0, false];

function outboxes() {
  return Object.keys(localStorage)
    .map((key) => key.split(":"))
    .filter(([kind, id]) => kind in KINDS && !isOpenHere(id))
    .map(([kind, id]) => new KINDS[kind](id))
    .filter((outbox) => (outbox.read().account ?? ACCOUNT) === ACCOUNT);
}

function row({ outbox, lines }) {
  const item = notice.querySelector("template").content.cloneNode(true);
  Object.assign(item.querySelector("a"), { href: outbox.url, textContent: outbox.read().title ?? outbox.url });
  item.querySelector(".written").textContent = lines.join("\n");
  item.querySelector("button").addEventListener("click", async () => {
    if (!confirm(notice.dataset.question)) return;
    await outbox.forget();
    unsentCount = 0;
    draw();
  });
  return item;
}

async function draw() {
  const found = await Promise.all(outboxes().map(async (outbox) => ({ outbox, unsent: await outbox.unsentLines() })));
  const count = found.flatMap(({ unsent }) => unsent).length;
  // This page was made without what has just been sent, and may show results.
  if (count < unsentCount && !status) document.getElementById("left-behind-sent").hidden = false;
  unsentCount = count;
  const listed = found
    .map(({ outbox, unsent }) => ({ outbox, lines: [...(outbox.read().faults ?? []), ...unsent] }))
    .filter(({ lines }) => lines.length);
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
status?.after(notice);
notice.open = !status;
draw().then(sendAll);
setInterval(sendAll, AGAIN_AFTER);
window.addEventListener("online", sendAll);
