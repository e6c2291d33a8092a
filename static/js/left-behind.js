// On every page: sends what another page left on this device, and says what is still here.
import { Line } from "./finish-line-state.js";
import { ACCOUNT } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";

const AGAIN_AFTER = 5000;
const KINDS = { line: Line, sheet: Sheet };
const notice = document.getElementById("left-behind");

// The page's own is left to it.
function outboxes() {
  return Object.keys(localStorage)
    .map((key) => key.split(":"))
    .filter(([kind, id]) => kind in KINDS && !document.querySelector(`[data-line="${id}"], [data-inspection="${id}"]`))
    .map(([kind, id]) => new KINDS[kind](id))
    .filter((outbox) => (outbox.read().account ?? ACCOUNT) === ACCOUNT);
}

function row(outbox, lines) {
  const item = notice.querySelector("template").content.cloneNode(true);
  Object.assign(item.querySelector("a"), { href: outbox.url, textContent: outbox.read().title ?? outbox.url });
  item.querySelector(".written").textContent = lines.join("\n");
  item.querySelector("button").addEventListener("click", async () => {
    if (!confirm(notice.dataset.question)) return;
    await outbox.forget();
    draw();
  });
  return item;
}

let drawn = "";

async function draw() {
  const told = async (outbox) => [outbox, [...(outbox.read().refusals ?? []), ...(await outbox.waiting())]];
  const found = (await Promise.all(outboxes().map(told))).filter(([_outbox, lines]) => lines.length);
  if (drawn === JSON.stringify(found)) return;
  drawn = JSON.stringify(found);
  notice.querySelector("ul").replaceChildren(...found.map(([outbox, lines]) => row(outbox, lines)));
  notice.hidden = !found.length;
}

let busy = false;

async function sendAll() {
  if (busy) return;
  busy = true;
  await Promise.allSettled(outboxes().map((outbox) => outbox.sendAll()));
  busy = false;
  draw();
}

// In a page's bar it is always in view, and moves no button.
const status = document.getElementById("sheet-status");
status?.after(notice);
notice.open = !status;
draw();
sendAll();
setInterval(sendAll, AGAIN_AFTER);
window.addEventListener("online", sendAll);
