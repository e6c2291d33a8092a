// Saves a step as she types. Without this script, it is saved when she presses a button.
"use strict";

function saveAsTyped(form) {
  const status = document.getElementById("kept");
  const seen = form.elements._seen;
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "_page", value: Math.random() }));
  let edits = 0;
  let timer;
  let saving = null;
  let isUnreached = false;
  let patience = 8000;

  async function send() {
    const body = new URLSearchParams(new FormData(form));
    body.set("_live", "1");
    body.set("_keep", edits);
    try {
      const reply = await fetch(location.pathname, { method: "POST", body, signal: AbortSignal.timeout(patience) });
      if (reply.status > 500) throw new Error("The office is restarting, or out of its proxy's reach.");
      if (isUnreached) form.dispatchEvent(new Event("reached"));
      isUnreached = false;
      const isAnswer = reply.headers.get("Content-Type") === "application/json";
      return isAnswer ? await reply.json() : { said: status.dataset.refused };
    } catch (error) {
      // A slow connection must get her through in the end.
      if (error.name === "TimeoutError") patience *= 2;
      isUnreached = true;
      clearTimeout(timer);
      timer = setTimeout(save, 3000);
      return { said: status.dataset.unreached };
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
    } while (sent !== edits);
    if (status.textContent !== reply.said) status.textContent = reply.said;
    status.classList.toggle("unsaved", !reply.seen);
    seen.toggleAttribute("data-unsaved", !reply.is_whole);
    saving = null;
  }

  function save() {
    clearTimeout(timer);
    saving ??= saveUntilCurrent();
  }

  form.addEventListener("input", () => {
    edits += 1;
    clearTimeout(timer);
    timer = setTimeout(save, 300);
  });
  form.addEventListener("change", save);
  // Her button waits for the save that is on its way. With no signal she stays here, with her figures.
  form.addEventListener("submit", async (event) => {
    clearTimeout(timer);
    if (!saving && !isUnreached) return;
    event.preventDefault();
    event.stopPropagation();
    status.textContent = status.dataset.waiting;
    save();
    await saving;
    if (!isUnreached) form.requestSubmit(event.submitter);
  });
}
document.querySelectorAll("form[data-live]").forEach(saveAsTyped);
