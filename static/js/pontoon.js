// The measurer's sheets: keeps each on this phone, says which still have something to send, and sends it.
import { PAGES, keepPage } from "./offline.js";
import { asCopy, photosOf, sendBatch, sendPhotos, stateOf, storageKey, unsent } from "./sheet-outbox.js";

const WORKER = "/inspections/worker.js";
const AGAIN_AFTER = 5000;
const list = document.querySelector("#sheets");

async function standing(id) {
  const waiting = unsent(stateOf(id));
  if ("sign" in waiting) return "signed";
  if (Object.keys(waiting).length || (await photosOf(id)).length) return "unsent";
  return (await (await caches.open(PAGES)).match(`/inspections/${id}/`)) ? "kept" : "absent";
}

async function tend(row) {
  const id = row.dataset.id;
  const tag = row.querySelector(".tag");
  const show = (name) => Object.assign(tag, { textContent: list.dataset[name], className: `tag sheet-${name}` });
  show(await standing(id));
  try {
    const state = stateOf(id);
    if (!(await sendPhotos(id))) return;
    while (Object.keys(unsent(state)).length) {
      const answer = await sendBatch(id, state);
      if (!answer) return;
      row.querySelector("small").textContent = answer.refusal;
      if (answer.signed) {
        localStorage.removeItem(storageKey(id));
        await (await caches.open(PAGES)).delete(`/inspections/${id}/`);
        delete row.dataset.id;
        return show("sent");
      }
    }
    await keepPage(WORKER, `/inspections/${id}/`, asCopy);
    row.dataset.fresh = "yes";
    show(await standing(id));
  } catch {
    // With no signal, the tag already says where it stands.
  }
}

async function isOwed(row) {
  return !row.dataset.fresh || (await standing(row.dataset.id)) !== "kept";
}

// A weak link can come back with no word from the browser, so this goes on for as long as the page is open.
async function tendAll() {
  const rows = [...list.querySelectorAll("[data-id]")];
  await Promise.allSettled(rows.map(async (row) => (await isOwed(row)) && tend(row)));
  if (!list.dataset.fresh) await keepPage(WORKER, location.pathname).then(() => (list.dataset.fresh = "yes"), () => {});
  list.dataset.tended = "yes";
  setTimeout(tendAll, AGAIN_AFTER);
}

if (navigator.serviceWorker) tendAll();
