// Saves a step as she types. Without this script, it is saved when she presses a button.
"use strict";

const WARN_AFTER = 4000;
const GIVE_UP_AFTER = 30000;
const TRY_AGAIN_AFTER = 3000;
// A proxy's answers while the office restarts.
const GATEWAY_FAILURES = [502, 504];

function saveAsTyped(form) {
  const status = document.getElementById("kept");
  const seen = form.elements._seen;
  const unreached = { said: status.dataset.unreached };
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_page", value: Math.random() }));
  let edits = 0;
  let timer;
  let attempt;
  let saving = null;
  let isUnreached = false;
  let isPressed = false;

  function show(reply) {
    if (isUnreached && reply !== unreached) form.dispatchEvent(new Event("reached"));
    isUnreached = reply === unreached;
    if (status.textContent !== reply.said) status.textContent = reply.said;
    status.classList.toggle("unsaved", !reply.seen);
  }

  async function send() {
    const body = new URLSearchParams(new FormData(form));
    body.set("_live", "1");
    body.set("_keep", edits);
    attempt = new AbortController();
    const waits = [setTimeout(() => show(unreached), WARN_AFTER), setTimeout(() => attempt.abort(), GIVE_UP_AFTER)];
    try {
      const reply = await fetch(location.pathname, { method: "POST", body, signal: attempt.signal });
      if (GATEWAY_FAILURES.includes(reply.status)) return unreached;
      const isAnswer = reply.headers.get("Content-Type") === "application/json";
      return isAnswer ? await reply.json() : { said: status.dataset.refused };
    } catch {
      return unreached;
    } finally {
      waits.forEach(clearTimeout);
    }
  }

  // One request at a time, since each must carry what the last one stored.
  async function saveUntilCurrent() {
    let sent;
    let reply;
    do {
      sent = edits;
      reply = await send();
      seen.value = reply.seen ?? seen.value;
      show(reply);
    } while (sent !== edits);
    seen.toggleAttribute("data-unsaved", !reply.is_whole);
    saving = null;
    if (isUnreached) saveAfter(TRY_AGAIN_AFTER);
  }

  function save() {
    clearTimeout(timer);
    saving ??= saveUntilCurrent();
  }

  function saveAfter(delay) {
    clearTimeout(timer);
    timer = setTimeout(save, delay);
  }

  // What she typed now would be lost with the page. It thaws, in case she stops the browser or comes back.
  function freezeWhileItLeaves() {
    status.textContent = status.dataset.waiting;
    form.inert = true;
    setTimeout(thaw, GIVE_UP_AFTER);
  }

  function thaw() {
    form.inert = false;
    status.textContent = "";
  }

  window.addEventListener("pageshow", (event) => event.persisted && thaw());
  form.addEventListener("input", () => {
    edits += 1;
    saveAfter(300);
  });
  form.addEventListener("change", save);
  // Her button waits for the save that is on its way. With no signal she stays here, with her figures.
  form.addEventListener("submit", async (event) => {
    clearTimeout(timer);
    if (!saving && !isUnreached) return freezeWhileItLeaves();
    event.preventDefault();
    event.stopPropagation();
    if (isPressed) return;
    isPressed = true;
    status.textContent = status.dataset.waiting;
    if (isUnreached) {
      // A request that hangs must not hold her up once the signal is back.
      edits += 1;
      attempt.abort();
    }
    save();
    await saving;
    isPressed = false;
    if (!isUnreached) form.requestSubmit(event.submitter);
  });
}
document.querySelectorAll("form[data-live]").forEach(saveAsTyped);
