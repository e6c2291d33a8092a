// The inspection sheet on a poor connection. What is typed goes to this device first.
import { ACCOUNT, WORDS, keepPage } from "./offline.js";
import {
  SIGNATURE, Sheet, adopt, asCopy, callOffSignature, faultsOf, hasBatchToSend, isLeftUnsigned, isSigning, keep,
  keepHerChange, refresh, sendBatch, stateOf, unsent,
} from "./sheet-outbox.js";
import { forgetRefusal, keepPhoto, photosOf, refusalOf } from "./sheet-photos.js";

const form = document.querySelector("form[data-sheet]");
const id = document.querySelector("[data-inspection]").dataset.inspection;
const pageHeld = JSON.parse(document.querySelector("#held")?.textContent ?? "{}");
let shownHeld = pageHeld;

function say(name, text, verdict) {
  const output = document.getElementById(`said-${name}`);
  if (output) Object.assign(output, { textContent: text, className: `said ${verdict}` });
}

// Only the server can rate, but a difference needs no connection.
function sayDifference(input) {
  const typed = input.value.trim().replace(",", ".");
  const gap = typed && input.dataset.declared ? Number(typed) - Number(input.dataset.declared) : NaN;
  const options = { signDisplay: "exceptZero", minimumFractionDigits: 2, maximumFractionDigits: 4 };
  const shown = `${gap.toLocaleString(document.documentElement.lang, options)} ${input.dataset.unit}`;
  say(input.name, Number.isNaN(gap) ? "" : shown, "");
}

function showFaults(state) {
  const [refusal, text] = [document.querySelector("#sheet-refusal"), faultsOf(state).join(" ")];
  // What her own typing causes must not pull her from the field. The bar tells of it.
  const isNews = text && text !== refusal.textContent && text !== WORDS.changed;
  Object.assign(refusal, { textContent: text, hidden: !text });
  if (isNews) refusal.scrollIntoView({ block: "center" });
}

// For the list of what is unsent, where she may have to copy it from.
function inWords(field) {
  let heading = field.closest(".reading");
  while (heading && !heading.matches("h2")) heading = heading.previousElementSibling;
  const parts = [heading, field.labels[0]?.firstChild].map((part) => part?.textContent.trim());
  return [...parts, field.selectedOptions?.[0].text ?? field.value].filter(Boolean).join(" · ");
}

function showHeld(state) {
  const { held = pageHeld } = state;
  if (!held.said) return;
  for (const [part, selector] of Object.entries({ photos: "#photo-list", worksheets: "#worksheet-list" })) {
    const list = document.querySelector(selector);
    if (list && held[part] !== shownHeld[part]) list.innerHTML = held[part];
  }
  for (const output of form.querySelectorAll(".said")) {
    const name = output.id.slice("said-".length);
    if (!(name in unsent(state))) say(name, held.said[name]?.text ?? "", held.said[name]?.state ?? "");
  }
  // It is read aloud at each change.
  if (held.at !== shownHeld.at) document.querySelector("#sheet-summary").textContent = held.summary;
  shownHeld = held;
}

function showTyped(typed) {
  for (const [name, value] of Object.entries(typed)) {
    const input = form.elements[name];
    if (input && !(name in SIGNATURE) && input.value !== value) {
      input.value = value;
      sayDifference(input);
    }
  }
}

function whatIsShown() {
  const shown = new URLSearchParams(new FormData(form));
  shown.delete("csrfmiddlewaretoken");
  return shown.toString();
}

async function keepPhotos(picker) {
  const unkept = [];
  for (const file of picker.files) await keepPhoto(id, file).catch(() => unkept.push(file.name));
  picker.value = "";
  const notice = document.querySelector("#photos-unkept");
  Object.assign(notice, { textContent: `${notice.dataset.words} ${unkept.join(", ")}`, hidden: !unkept.length });
  // That page sends a photo without keeping it first.
  document.querySelector("#photo-link").hidden = !unkept.length;
}

async function countPhotos() {
  const note = document.querySelector("#photos-waiting");
  const count = (await photosOf(id)).length;
  note.textContent = count ? `${note.dataset.words} ${count}` : "";
}

function runSheet() {
  const status = document.querySelector("#sheet-status");
  const summary = document.querySelector("#sheet-summary");
  const fresh = { device: Math.random().toString(36).slice(2), batch: 0, waiting: {}, sending: null, typed: {} };
  const state = stateOf(id) ?? fresh;
  const hasUnsent = () => Object.keys(unsent(state)).length > 0;
  // Typing and photos are sent side by side, so that a slow photo holds up no figure.
  const typingLane = { send: sendTyping, isBusy: false, trouble: null };
  const photoLane = { send: () => new Sheet(id).sendPhotos(), isBusy: false, trouble: null };
  let timer;

  async function statusName() {
    if (state.held?.signed) return "refused";
    const hasPhotosToSend = !(await photosOf(id)).every(refusalOf);
    const trouble = typingLane.trouble ?? photoLane.trouble;
    if (isSigning(state)) {
      if (trouble === "offline") return "signing";
      if (!trouble && hasPhotosToSend) return "photosFirst";
    }
    return trouble ?? (hasUnsent() || hasPhotosToSend ? "saving" : "saved");
  }

  async function showStatus() {
    const name = await statusName();
    status.textContent = `${isLeftUnsigned(state) ? status.dataset.unsigned : ""} ${status.dataset[name]}`.trim();
    status.dataset.state = name;
    if (hasUnsent() && typingLane.trouble) summary.textContent = summary.dataset.unknown;
  }

  // Gives the name of the status that says what stopped it, or null.
  async function sendTyping() {
    while (await hasBatchToSend(id, state)) {
      const answer = await sendBatch(id, state);
      if (!answer) return "loggedOut";
      if (answer.signed && !answer.refusal) return location.reload();
      showKept();
      if (answer.signed) return "refused";
      if (!answer.stored) return "unsaved";
    }
    return null;
  }

  async function run(lane) {
    if (lane.isBusy) return;
    lane.isBusy = true;
    lane.trouble = await lane.send().catch((error) => (error.cause === 404 ? "gone" : "offline"));
    lane.isBusy = false;
    showStatus();
  }

  function showKept() {
    showTyped(state.typed ?? {});
    showHeld(state);
    showFaults(state);
  }

  // She must sign what she sees, and another tab may have typed in this sheet or removed it from the device.
  function followOtherTabs() {
    if (!stateOf(id)?.typed) {
      location.reload();
      return false;
    }
    refresh(id, state);
    showKept();
    showStatus();
    return true;
  }

  function send() {
    // An upload that is still under way has got further than the last one.
    if (photoLane.isBusy) photoLane.trouble = null;
    if (!followOtherTabs()) return;
    countPhotos();
    run(typingLane);
    run(photoLane);
  }

  // A signature that has not gone yet stands for the sheet as she signed it.
  function noteChange() {
    refresh(id, state);
    state.faults = (state.faults ?? []).filter((fault) => fault === WORDS.changed);
    if (isSigning(state)) {
      callOffSignature(state, WORDS.changed);
      form.elements.attest.checked = false;
    }
    keepHerChange(id, state);
    showFaults(state);
  }

  function note(field) {
    state.waiting[field.name] = state.typed[field.name] = field.value;
    state.described = { ...state.described, [field.name]: inWords(field) };
    keepHerChange(id, state);
  }

  // A sheet may be loaded days before she looks at the boat.
  function dateToday() {
    const field = form.elements.inspected_on;
    const today = new Date().toLocaleDateString("sv-SE", { timeZone: field.dataset.zone });
    if (today > field.value) note(Object.assign(field, { value: today }));
  }

  form.addEventListener("input", async ({ target }) => {
    if (target.name === "attest" && target.checked) return;
    noteChange();
    if (target.type === "file") {
      await keepPhotos(target);
    } else if (target.name !== "attest") {
      if (!Object.keys(state.typed).length && target !== form.elements.inspected_on) dateToday();
      note(target);
      sayDifference(target);
      showStatus();
    }
    clearTimeout(timer);
    timer = setTimeout(send, 400);
  });

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (event.submitter?.name === "sign") {
      const attest = form.elements.attest;
      attest.setCustomValidity(attest.checked ? "" : attest.dataset.hint);
      if (!attest.reportValidity()) return;
      (await photosOf(id)).forEach(forgetRefusal);
      refresh(id, state).faults = [];
      showHeld(state);
      if (!isSigning(state)) Object.assign(state.waiting, SIGNATURE, { seen: whatIsShown() });
      state.hasPressedSign = true;
      state.described = { ...state.described, sign: event.submitter.textContent };
      keepHerChange(id, state);
    }
    send();
  });

  state.typed ??= {};
  state.typist ??= { at: 0 };
  adopt(state, pageHeld);
  if (isSigning(state)) form.elements.attest.checked = true;
  keep(id, Object.assign(state, { title: document.querySelector("h1").textContent, account: ACCOUNT }));
  window.addEventListener("online", send);
  window.addEventListener("photoschange", send);
  window.addEventListener("storage", followOtherTabs);
  setInterval(send, 5000);
  send();

  if (!navigator.serviceWorker) return;
  document.querySelector("#photo-picker").hidden = false;
  document.querySelector("#photo-link").hidden = true;
  const worker = "/inspections/worker.js";
  const copying = "kept" in form.dataset ? [] : [location.pathname, "/inspections/"];
  Promise.all(copying.map((path) => keepPage(worker, path, asCopy))).then(
    () => (form.dataset.worksOffline = "yes"),
    () => {},
  );
}

// The report has taken the sheet's place, so only what it never got need stay on this device.
function leaveToTheReport() {
  const sheet = new Sheet(id);
  if (!sheet.unsentLines().length) sheet.forget();
}

if (form) runSheet();
else leaveToTheReport();
