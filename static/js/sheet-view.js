// Draws an inspection sheet from what this device keeps of it.
import { WORDS } from "./offline.js";
import { SIGNATURE, faultsOf, unsent } from "./sheet-state.js";

export const form = document.querySelector("form[data-sheet]");
export const title = document.querySelector("h1").textContent;
export const pageHeld = JSON.parse(document.querySelector("#held")?.textContent ?? "{}");
let shownHeld = pageHeld;

function say(name, text, verdict) {
  const output = document.getElementById(`said-${name}`);
  if (output) Object.assign(output, { textContent: text, className: `said ${verdict}` });
}

// Only the server can rate, but a difference needs no connection.
export function sayDifference(input) {
  const typed = input.value.trim().replace(",", ".");
  const gap = typed && input.dataset.declared ? Number(typed) - Number(input.dataset.declared) : NaN;
  const options = { signDisplay: "exceptZero", minimumFractionDigits: 2, maximumFractionDigits: 4 };
  const shown = `${gap.toLocaleString(document.documentElement.lang, options)} ${input.dataset.unit}`;
  say(input.name, Number.isNaN(gap) ? "" : shown, "");
}

export function showFaults(state) {
  const [refusal, text] = [document.querySelector("#sheet-refusal"), faultsOf(state).join("\n")];
  // What her own typing causes must not pull her from the field. The bar tells of it.
  const isNews = text && text !== refusal.textContent && ![WORDS.changed, WORDS.calledOff].includes(text);
  Object.assign(refusal, { textContent: text, hidden: !text });
  if (isNews) refusal.scrollIntoView();
}

function valueInWords(field, value) {
  if (field.type === "date" && value) return new Date(`${value}T12:00`).toLocaleDateString();
  return [...(field.options ?? [])].find((option) => option.value === value)?.text ?? value;
}

// For the list of what is unsent, where she may have to copy it from.
export function inWords(field) {
  let heading = field.type === "date" ? null : field.closest(".reading");
  while (heading && !heading.matches("h2")) heading = heading.previousElementSibling;
  const parts = [heading, field.labels[0]?.firstChild].map((part) => part?.textContent.trim());
  return [...parts, valueInWords(field, field.value)].filter(Boolean).join(" · ");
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

function askUnder(field) {
  const box = document.querySelector("#clash").content.firstElementChild.cloneNode(true);
  box.dataset.field = field.name;
  const row = field.closest(".reading, label") ?? field;
  row.after(box);
  row.scrollIntoView();
  return box;
}

function showClashes({ clashes = {}, entries, held }) {
  for (const box of form.querySelectorAll(".clash")) if (!(box.dataset.field in clashes)) box.remove();
  for (const name of Object.keys(clashes)) {
    const field = form.elements[name];
    const other = (form.querySelector(`.clash[data-field="${name}"]`) ?? askUnder(field)).querySelector("b");
    const words = valueInWords(field, entries[name]?.text ?? held.typed[name]) || "—";
    // It is read aloud at each change.
    if (other.textContent !== words) other.textContent = words;
  }
}

export function showKept(state) {
  showTyped(state.typed);
  showClashes(state);
  showHeld(state);
  showFaults(state);
}

// If not, takes her to what is missing.
export function isReadyToSign() {
  const { attest, inspected_on: day } = form.elements;
  const choice = form.querySelector(".clash button");
  choice?.focus();
  attest.setCustomValidity(attest.checked ? "" : attest.dataset.hint);
  return !choice && day.reportValidity() && attest.reportValidity();
}

export function whatIsShown() {
  const shown = new URLSearchParams(new FormData(form));
  shown.delete("csrfmiddlewaretoken");
  return shown.toString();
}

// `kind` names one of the notice's texts, or is empty to hide it.
export function showPhotoTrouble(kind, names = []) {
  const notice = document.querySelector("#photo-trouble");
  Object.assign(notice, { textContent: `${notice.dataset[kind] ?? ""} ${names.join(", ")}`, hidden: !kind });
  // That page sends a photo without keeping it first.
  document.querySelector("#photo-link").hidden = kind !== "unkept" && !document.querySelector("#photo-picker").hidden;
}

export function showPhotoCount(count) {
  const note = document.querySelector("#photos-waiting");
  note.textContent = count ? `${note.dataset.words} ${count}` : "";
}
