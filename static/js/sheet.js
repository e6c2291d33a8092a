// The inspection sheet on a poor connection. What is typed goes to this device first.
import { ACCOUNT, WORDS, keepPagesOf, noRoomWarning } from "./offline.js";
import { Sheet, asCopy, hasBatchToSend, mayHaveLostEntries, sendBatch } from "./sheet-outbox.js";
import { addPhotos, forgetRemovalsDone, removeSentPhoto } from "./sheet-photo-steps.js";
import { forgetRefusals, photosOf, refusalOf } from "./sheet-photos.js";
import {
  SIGNATURE, adopt, callOffSignature, freshState, hasClash, hasUnsent, isLeftUnsigned, isSettled, isSigning, keep,
  keepHerChange, reconcile, stateOf, unsignedInWords, wasRemoved,
} from "./sheet-state.js";
import {
  form, inWords, isReadyToSign, pageHeld, sayDifference, showFaults, showKept, showPhotoCount, title, whatIsShown,
} from "./sheet-view.js";
import { hasUnfinishedStep } from "./unfinished.js";

const AGAIN_AFTER = 5000;
const id = document.querySelector("[data-inspection]").dataset.inspection;

function runSheet() {
  const status = document.querySelector("#sheet-status");
  const summary = document.querySelector("#sheet-summary");
  const state = stateOf(id) ?? freshState();
  // Typing and photos are sent side by side, so that a slow photo holds up no figure.
  const typingLane = { send: sendTyping, isBusy: false, trouble: null };
  const photoLane = { send: () => new Sheet(id).sendPhotos(), isBusy: false, trouble: null };
  let timer;

  async function statusName() {
    if (state.held?.signed) return "refused";
    const hasPhotosToSend = !(await photosOf(id)).every(refusalOf);
    const trouble = typingLane.trouble ?? photoLane.trouble;
    if (hasClash(state)) return trouble ?? "clash";
    if (isSigning(state)) {
      if (trouble === "offline") return "signing";
      if (!trouble && hasPhotosToSend) return "photosFirst";
    }
    return trouble ?? (hasUnsent(state) || hasPhotosToSend ? "saving" : "saved");
  }

  async function showStatus() {
    const name = await statusName();
    const unsigned = isLeftUnsigned(state) ? unsignedInWords(state) : "";
    status.textContent = `${unsigned} ${status.dataset[name] ?? WORDS[name]}`.trim();
    status.dataset.state = name;
    const isUnknown = hasClash(state) || (hasUnsent(state) && typingLane.trouble);
    const rating = isUnknown ? summary.dataset.unknown : state.held?.summary;
    // It is read aloud at each change.
    if (rating && rating !== summary.textContent) summary.textContent = rating;
  }

  // Gives the name of the status that says what stopped it, or null.
  async function sendTyping() {
    while (await hasBatchToSend(id, state)) {
      const answer = await sendBatch(id, state);
      if (!answer) return "loggedOut";
      if (isSettled(state)) return location.reload();
      showKept(state);
      if (answer.signed) return "refused";
      if (!answer.stored) return "obstacle";
    }
    return null;
  }

  async function run(lane) {
    if (lane.isBusy) return;
    lane.isBusy = true;
    lane.trouble = await lane.send().catch((error) => (error.cause === 404 ? "gone" : "offline"));
    lane.isBusy = false;
    forgetRemovalsDone(id);
    showStatus();
  }

  // She must sign what she sees, and another tab may have typed in this sheet or removed it from the device.
  function followOtherTabs() {
    if (wasRemoved(id, state)) {
      location.reload();
      return false;
    }
    reconcile(id, state);
    showKept(state);
    showStatus();
    return true;
  }

  function send() {
    // An upload that is still under way has got further than the last one.
    if (photoLane.isBusy) photoLane.trouble = null;
    if (!followOtherTabs()) return;
    photosOf(id).then(({ length }) => showPhotoCount(length));
    run(typingLane);
    run(photoLane);
  }

  // A signature that has not gone yet stands for the sheet as she signed it.
  function noteChange() {
    reconcile(id, state);
    state.faults = (state.faults ?? []).filter((fault) => fault === WORDS.changed);
    const wasSigning = isSigning(state);
    if (wasSigning) callOffSignature(state, WORDS.changed);
    keepHerChange(id, state);
    // Only now, since on a device with no room the signature may still stand.
    if (wasSigning) form.elements.attest.checked = false;
    showFaults(state);
  }

  function note(field) {
    const pile = field.name in (state.clashes ?? {}) ? state.clashes : state.waiting;
    pile[field.name] = state.typed[field.name] = field.value;
    state.described = { ...state.described, [field.name]: inWords(field) };
    keepHerChange(id, state);
  }

  // A sheet may be loaded days before she looks at the boat.
  function dateToday() {
    const field = form.elements.inspected_on;
    const today = new Date().toLocaleDateString("sv-SE", { timeZone: field.dataset.zone });
    if (today > field.value) note(Object.assign(field, { value: today }));
  }

  // Awaits nothing, since she may leave the page at once.
  function sign(button) {
    forgetRefusals(id);
    showKept(Object.assign(reconcile(id, state), { faults: [] }));
    if (!noRoomWarning.hidden) {
      callOffSignature(state, WORDS.unsigned);
    } else if (hasUnfinishedStep(id)) {
      callOffSignature(state, WORDS.unfinished);
      document.querySelector("#left-behind").open = true;
    } else if (!isSigning(state)) {
      Object.assign(state.waiting, SIGNATURE, { seen: whatIsShown() });
    }
    state.hasPressedSign = true;
    state.described = { ...state.described, sign: button.textContent };
    keepHerChange(id, state);
  }

  form.addEventListener("input", async ({ target }) => {
    if (target.name === "attest" && target.checked) return;
    noteChange();
    if (target.type === "file") {
      await addPhotos(id, target);
    } else if (target.name !== "attest") {
      if (!Object.keys(state.typed).length && target !== form.elements.inspected_on) dateToday();
      note(target);
      sayDifference(target);
      showStatus();
    }
    clearTimeout(timer);
    timer = setTimeout(send, 400);
  });

  form.addEventListener("click", ({ target }) => {
    const name = target.matches(".clash button") && target.closest(".clash").dataset.field;
    if (!name) return;
    noteChange();
    delete state.clashes[name];
    if (target.value === "mine") note(form.elements[name]);
    else keepHerChange(id, adopt(state, state.held));
    send();
  });

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.submitter?.name === "sign") {
      if (!isReadyToSign()) return;
      sign(event.submitter);
    }
    send();
  });

  document.querySelector("#photo-removal")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!confirm(event.target.dataset.question)) return;
    noteChange();
    await removeSentPhoto(id, event.submitter);
    send();
  });

  adopt(state, pageHeld);
  if (isSigning(state)) form.elements.attest.checked = true;
  keep(id, Object.assign(state, { title, account: ACCOUNT }));
  window.addEventListener("online", send);
  window.addEventListener("photoschange", send);
  window.addEventListener("storage", followOtherTabs);
  window.addEventListener("pageshow", followOtherTabs);
  setInterval(send, AGAIN_AFTER);
  send();

  document.querySelector("#sheet-loading")?.remove();

  if (!navigator.serviceWorker) return;
  document.querySelector("#photo-picker").hidden = false;
  document.querySelector("#photo-link").hidden = true;
  const paths = "kept" in form.dataset ? [] : [location.pathname, "/inspections/"];
  keepPagesOf(form, "/inspections/worker.js", paths, asCopy);
}

// The report has taken the sheet's place, so only what it never got need stay on this device.
function leaveToTheReport() {
  const sheet = new Sheet(id);
  const state = sheet.read();
  if (hasClash(state)) sheet.change({ faults: [WORDS.signed] });
  if (!sheet.unsentLines().length && !state.mayBeSigned && !mayHaveLostEntries(state)) sheet.forget();
}

if (form) runSheet();
else leaveToTheReport();
