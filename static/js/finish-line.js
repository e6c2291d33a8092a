// The finish line's page. Each press is stamped by this device's clock, and kept here until the office has it.
import { Line } from "./finish-line-state.js";
import { ACCOUNT, keepPagesOf } from "./offline.js";

const LINGER = 1500;
const part = (id) => document.getElementById(id);
const worded = (text, values) => text.replace(/\{(\w+)\}/g, (_whole, name) => values[name]);
const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function drawClocks(line) {
  const now = Date.now();
  const { skew } = line.read();
  const seconds = Math.round(Math.abs(skew) / 1000);
  const time = seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  const warning = part("clock-warning");
  const text = skew ? worded(warning.dataset[skew > 0 ? "fast" : "slow"], { time }) : "";
  if (text !== warning.textContent) warning.textContent = text;
  warning.hidden = !skew;
  part("clock").textContent = line.inFull(now).slice(11);
  part("zone-warning").hidden = line.inFull(now) === new Date(now).toLocaleString("sv-SE");
}

// The one that she has chosen stays, even if another phone has used it: her next press must not mean "now".
function drawSpare(spare) {
  const inputs = [...part("line-spare").querySelectorAll("input")];
  const chosen = inputs.find((input) => input.checked);
  const isGone = chosen && !spare.some(({ at }) => String(at) === chosen.value);
  const shown = isGone ? [{ at: chosen.value, typed: chosen.parentNode.textContent.trim() }, ...spare] : spare;
  if (String(inputs.map((input) => input.value)) === String(shown.map((each) => each.at))) return;
  const labels = shown.map(({ at, typed }) => {
    const label = document.createElement("label");
    const options = { type: "radio", name: "spare", value: at, checked: String(at) === chosen?.value };
    label.append(Object.assign(document.createElement("input"), options), ` ${typed}`);
    return label;
  });
  part("line-spare").replaceChildren(...labels);
}

function fits({ name, number, fleets }) {
  const sought = folded(part("line-search").value);
  const fleet = part("line-fleet")?.value;
  return (!fleet || fleets.split(" ").includes(fleet)) && [number, name].some((text) => folded(text).includes(sought));
}

function run(form) {
  const line = new Line(form.dataset.line, JSON.parse(part("line-state").textContent));
  const buttons = [...form.querySelectorAll("[name=boat]")];
  const title = document.querySelector(".eyebrow").textContent;
  line.change((state) => Object.assign(state, { title, account: ACCOUNT }));
  // A boat that finishes leaves a gap until she closes them, so that no other ever slides under a finger.
  let away = line.expected().times;
  let busy = false;

  function draw() {
    const { names, times, spare, faults, is_a_day_late: isADayLate } = line.expected();
    for (const button of buttons) {
      const typed = times[button.value] ?? "";
      const row = form.querySelector(`[data-boat="${button.value}"]`);
      button.hidden = Boolean(typed && away[button.value]) || !fits(button.dataset);
      button.disabled = Boolean(typed);
      row.hidden = !typed || !fits(button.dataset);
      button.querySelector("output").textContent = typed.replace(/^[\d-]{10} /, "");
      row.querySelector("output").textContent = typed;
    }
    part("line-empty").hidden = buttons.some((button) => !button.hidden) || !part("line-search").value;
    part("line-finished").querySelector("summary span").textContent = Object.values(times).filter(Boolean).length;
    const isAsDrawn = ({ value, dataset }) => value in times && names[value] === `${dataset.number} ${dataset.name}`;
    part("entries-warning").hidden = buttons.length === Object.keys(times).length && buttons.every(isAsDrawn);
    part("day-warning").hidden = !isADayLate;
    part("line-faults").textContent = faults.slice(-20).join("\n");
    part("line-faults").hidden = !faults.length;
    drawSpare(spare);
    part("line-tidy").hidden = !buttons.some((button) => button.disabled && !button.hidden);
  }

  function tidy() {
    away = line.expected().times;
    draw();
  }

  // Not at once, or the second tap of a double one would land on another boat.
  function clearSearchSoon() {
    const sought = part("line-search").value;
    if (!sought) return;
    setTimeout(() => {
      if (part("line-search").value !== sought) return;
      part("line-search").value = "";
      tidy();
    }, LINGER);
  }

  function show(name) {
    const status = part("sheet-status");
    const { waiting, faults } = line.read();
    const isRefused = faults.length > 0 && name === "saved";
    const count = waiting.length ? ` (${waiting.length})` : "";
    status.textContent = isRefused ? faults.at(-1) : status.dataset[name] + count;
    status.dataset.state = isRefused ? "refused" : name;
  }

  async function send() {
    if (busy) return;
    busy = true;
    try {
      const outcome = await line.send();
      draw();
      show(outcome);
      if (outcome === "saving") setTimeout(send);
    } catch (error) {
      show(error.cause === 404 ? "gone" : "offline");
    } finally {
      busy = false;
    }
  }

  // Her own time goes in one tap. Null if she thinks better of taking another's.
  function leaveToTake(time, typed) {
    if (line.isOwn(time)) return {};
    const question = part("line-finished").querySelector("ul").dataset.question;
    return confirm(worded(question, { time: typed, name: time?.name || "?" })) ? { sure: 1 } : null;
  }

  function pressed({ name, value: boat }) {
    const { times, taken, spare } = line.expected();
    const chosen = Number(form.querySelector("[name=spare]:checked")?.value);
    if (name === "now") {
      line.stamp({ now: "" });
    } else if (name === "boat") {
      if (chosen) line.press({ boat, spare: chosen });
      else line.stamp({ boat });
      away[boat] = "";
      clearSearchSoon();
    } else if (name === "undo") {
      const leave = leaveToTake(taken[boat], times[boat]);
      const seen = taken[boat]?.at ? { at: taken[boat].at } : { [`seen_${boat}`]: times[boat] };
      if (leave) line.press({ undo: boat, ...seen, ...leave });
    } else {
      const time = spare.find(({ at }) => at === chosen);
      const leave = time && leaveToTake(time, time.typed);
      if (leave) line.press({ discard: "", spare: chosen, ...leave });
    }
    if (name === "boat" || name === "discard") form.reset();
  }

  // On the click, not the submit: two boats may cross within a second.
  form.addEventListener("click", (event) => {
    const button = event.target.closest("button[name]:enabled");
    if (!button) return;
    event.preventDefault();
    pressed(button);
    draw();
    show("saving");
    send();
  });
  for (const notice of [part("line-faults"), part("sheet-status")]) {
    notice.addEventListener("click", () => {
      line.change((state) => (state.faults = []));
      send();
      draw();
    });
  }
  const filters = document.querySelector(".line-filters");
  filters.hidden = false;
  filters.addEventListener("input", tidy);
  part("line-tidy").addEventListener("click", tidy);

  setInterval(drawClocks, 250, line);
  setInterval(send, 5000);
  window.addEventListener("online", send);
  drawClocks(line);
  draw();
  send();
  keepPagesOf(form, "/races/worker.js", [location.pathname]);
}

document.querySelectorAll("form[data-line]").forEach(run);
