// Each press is stamped by this device's clock, kept here, and sent in order. Its key makes sending it twice harmless.
import { keepPage, post } from "./offline.js";

function run(form) {
  const storageKey = `line:${form.dataset.line}`;
  const status = document.querySelector("#sheet-status");
  const faults = document.querySelector("#line-faults");
  const rows = [...form.querySelectorAll("[data-boat]")];
  const drawn = Object.fromEntries(rows.map((row) => [row.dataset.boat, row.querySelector("input").value]));
  const read = () => JSON.parse(localStorage.getItem(storageKey)) ?? { times: drawn, waiting: [], faults: [] };
  let busy = false;

  // Read afresh each time, since another tab may be open on the same race.
  function change(edit) {
    const state = read();
    edit(state);
    localStorage.setItem(storageKey, JSON.stringify(state));
    draw();
  }

  function timeOf(boat) {
    const state = read();
    return state.waiting.findLast((press) => press.boat === boat)?.typed ?? state.times[boat] ?? "";
  }

  function draw() {
    for (const row of rows) {
      const typed = timeOf(row.dataset.boat);
      row.querySelector("output").textContent = typed;
      row.querySelector("[name=boat]").disabled = Boolean(typed);
      row.querySelector("[name=undo]").hidden = !typed;
    }
    faults.textContent = read().faults.slice(-20).join("\n");
    faults.hidden = !faults.textContent;
  }

  function show(name) {
    const { waiting, faults: met } = read();
    status.textContent = status.dataset[name] + (waiting.length ? ` (${waiting.length})` : "");
    if (met.length && name === "saved") status.textContent = met.at(-1);
    status.dataset.state = met.length && name === "saved" ? "refused" : name;
  }

  // Swedish writes a moment as the office reads it: 2026-05-27 16:41:07.
  const now = () => new Date().toLocaleString("sv-SE", { timeZone: form.dataset.zone });

  async function send() {
    if (busy) return;
    busy = true;
    const press = read().waiting[0];
    try {
      const answer = await post(location.pathname, new URLSearchParams(press ?? { key: "" }));
      if (!answer) return show("loggedOut");
      change((state) => {
        state.times = answer.times;
        state.waiting = state.waiting.filter((each) => each.key !== press?.key);
        if (answer.fault) state.faults.push(answer.fault);
      });
      show(read().waiting.length ? "saving" : "saved");
      if (read().waiting.length) setTimeout(send);
    } catch {
      show("offline");
    } finally {
      busy = false;
    }
  }

  // On the click, not the submit: two boats may cross within a second.
  form.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    event.preventDefault();
    const boat = button.value;
    const typed = button.name === "undo" ? "" : now().replace(`${form.dataset.day} `, "");
    const press = { key: Math.random().toString(36).slice(2), boat, typed, [`seen_${boat}`]: timeOf(boat) };
    change((state) => state.waiting.push(press));
    show("saving");
    send();
  });
  faults.addEventListener("click", () => change((state) => (state.faults = [])));

  setInterval(() => (document.querySelector("#clock").textContent = now().slice(11)), 250);
  setInterval(send, 5000);
  window.addEventListener("online", send);
  draw();
  send();
  keepPage("/races/worker.js", location.pathname).then(
    () => (form.dataset.worksOffline = "yes"),
    () => {},
  );
}

document.querySelectorAll("form[data-line]").forEach(run);
