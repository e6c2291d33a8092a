// The measurer's sheets: keeps each on this phone, and says which have something that left-behind.js has yet to send.
import { PAGES, keepPage } from "./offline.js";
import { SIGNED_CHANNEL, asCopy, photosOf } from "./sheet-outbox.js";
import { hasUnsent, isLeftUnsigned, isSigning, stateOf } from "./sheet-state.js";
import { hasUnfinishedStep } from "./unfinished.js";

const WORKER = "/inspections/worker.js";
const AGAIN_AFTER = 2000;
const list = document.querySelector("#sheets");
const sent = new Set();
new BroadcastChannel(SIGNED_CHANNEL).onmessage = ({ data: id }) => {
  sent.add(id);
  // The copy of this page still lists it.
  delete list.dataset.fresh;
};

async function standing({ id }) {
  const state = stateOf(id);
  if (sent.has(id)) return "sent";
  if (isSigning(state)) return "signed";
  if (hasUnsent(state) || state?.mayBeSigned || hasUnfinishedStep(id) || (await photosOf(id)).length) return "unsent";
  if (isLeftUnsigned(state)) return "unsigned";
  return (await (await caches.open(PAGES)).match(`/inspections/${id}/`)) ? "kept" : "absent";
}

async function show(row) {
  const name = await standing(row.dataset);
  Object.assign(row.querySelector(".tag"), { textContent: list.dataset[name], className: `tag sheet-${name}` });
  return name;
}

// Throws with no signal, when the tag already says where it stands.
async function tend(row) {
  const name = await show(row);
  if (name === "absent" || (name === "kept" && !row.dataset.fresh)) {
    await keepPage(WORKER, `/inspections/${row.dataset.id}/`, asCopy);
    row.dataset.fresh = "yes";
    await show(row);
  }
}

// A weak link can come back with no word from the browser, so this goes on for as long as the page is open.
async function tendAll() {
  await Promise.allSettled([...list.querySelectorAll("[data-id]")].map(tend));
  if (!list.dataset.fresh) await keepPage(WORKER, location.pathname).then(() => (list.dataset.fresh = "yes"), () => {});
  list.dataset.tended = "yes";
  setTimeout(tendAll, AGAIN_AFTER);
}

if (navigator.serviceWorker) tendAll();
