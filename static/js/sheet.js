// The inspection sheet on a poor connection. What is typed goes to this device first, and is sent in numbered
// batches. A batch keeps its number until the server has answered it, so sending it again changes nothing.
"use strict";

const form = document.querySelector("form[data-sheet]");
const storageKey = `sheet:${document.querySelector("[data-inspection]").dataset.inspection}`;
const PAGES = "sheet-pages";

function runSheet() {
  const status = document.querySelector("#sheet-status");
  const fresh = { device: Math.random().toString(36).slice(2), batch: 0, waiting: {}, sending: null, typed: {} };
  const state = JSON.parse(localStorage.getItem(storageKey)) || fresh;
  const keep = () => localStorage.setItem(storageKey, JSON.stringify(state));
  const hasWaiting = () => Object.keys(state.waiting).length > 0;
  let busy = false;
  let timer;

  function show(name) {
    status.textContent = status.dataset[name];
    status.dataset.state = name;
  }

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

  function showAnswer(answer) {
    for (const output of form.querySelectorAll(".said")) {
      const name = output.id.slice("said-".length);
      if (!(name in state.waiting)) say(name, answer.said[name]?.text ?? "", answer.said[name]?.state ?? "");
    }
    document.querySelector("#sheet-summary").textContent = answer.summary;
    const refusal = document.querySelector("#sheet-refusal");
    Object.assign(refusal, { textContent: answer.refusal, hidden: !answer.refusal });
    if (answer.refusal) refusal.scrollIntoView({ block: "center" });
  }

  async function post(values) {
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
    const response = await fetch(form.action, {
      method: "POST",
      headers: { "X-CSRFToken": token },
      body: new URLSearchParams({ ...values, device: state.device, batch: state.batch }),
      signal: AbortSignal.timeout(20000),
    });
    if (response.redirected || response.status === 403) return null;
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  async function send() {
    if (busy || !(state.sending || hasWaiting())) return;
    if (!state.sending) Object.assign(state, { sending: state.waiting, waiting: {}, batch: state.batch + 1 });
    keep();
    busy = true;
    try {
      const answer = await post(state.sending);
      if (!answer) return show("loggedOut");
      state.sending = null;
      keep();
      if (answer.signed && !answer.refusal) return location.reload();
      showAnswer(answer);
      show(answer.signed ? "refused" : hasWaiting() ? "saving" : "saved");
      setTimeout(send);
    } catch {
      show("sign" in { ...state.sending, ...state.waiting } ? "signing" : "offline");
    } finally {
      busy = false;
    }
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name === "attest") return;
    state.waiting[target.name] = state.typed[target.name] = target.value;
    keep();
    sayDifference(target);
    if (!state.sending) show("saving");
    clearTimeout(timer);
    timer = setTimeout(send, 400);
  });

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (event.submitter?.name === "sign") {
      const attest = form.elements.attest;
      attest.setCustomValidity(attest.checked ? "" : attest.dataset.hint);
      if (!attest.reportValidity()) return;
      Object.assign(state.waiting, { sign: "1", attest: "on" });
      keep();
    }
    send();
  });

  // A page from the server lacks only what is unsent. A copy kept for use offline is older, and may lack it all.
  const isKeptCopy = state.rendered === form.dataset.sheet;
  state.typed = { ...(isKeptCopy ? state.typed : {}), ...state.sending, ...state.waiting };
  state.rendered = form.dataset.sheet;
  for (const [name, value] of Object.entries(state.typed)) {
    const input = form.elements[name];
    if (input && name !== "attest" && name !== "sign") {
      input.value = value;
      if (input.dataset) sayDifference(input);
    }
  }
  keep();
  show(state.sending || hasWaiting() ? "saving" : "saved");
  window.addEventListener("online", send);
  setInterval(send, 5000);
  send();

  if (navigator.serviceWorker) {
    navigator.serviceWorker.register("/inspections/worker.js");
    const files = [...document.querySelectorAll("link[href], script[src], .brand img")].map((tag) => tag.href || tag.src);
    Promise.all([caches.open(PAGES), navigator.serviceWorker.ready])
      .then(([cache]) => (isKeptCopy ? null : cache.addAll([...new Set(files)]).then(() => keepPage(cache))))
      .then(() => (form.dataset.worksOffline = "yes"))
      .catch(() => {});
  }

  // The copy must be this very page, so that its stamp tells it from a newer one.
  async function keepPage(cache) {
    const page = await fetch(location.pathname);
    if (!page.ok || page.redirected) return;
    const html = (await page.text()).replace(/data-sheet="[^"]*"/, `data-sheet="${form.dataset.sheet}"`);
    await cache.put(location.pathname, new Response(html, { headers: page.headers }));
  }
}

if (form) {
  runSheet();
} else {
  // The report has taken the sheet's place, so nothing of it need stay on this device.
  localStorage.removeItem(storageKey);
  window.caches?.open(PAGES).then((cache) => cache.delete(location.pathname));
}
