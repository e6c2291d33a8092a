// What this device knows of a finish line: the office's last answer, and its own presses that are still to be sent.
// They go in order, and a press's key makes sending it twice harmless.
import { LostTimes } from "./lost-times.js";
import { ACCOUNT, LOST_SPANS, RESTORED_AT, lostSpanAt, post, store } from "./offline.js";

const TRUSTED_WITHIN = 2000;

export class Line {
  constructor(id, drawn) {
    this.id = id;
    this.storageKey = `line:${id}`;
    this.url = `/races/${id}/line/`;
    // A page that was kept for use with no signal is older than what is stored.
    const isNewer = drawn?.now > (this.read().now ?? 0);
    if (isNewer) this.change((state) => this.adopt(state, drawn));
  }

  adopt(state, copy) {
    const lost = lostSpanAt(state.now, copy.lostSpans);
    if (lost) {
      new LostTimes(this.id).note(this.expected(), copy, lost.since);
      // The restore may have lost her account too, so her unsent presses wait for it no longer.
      state.account = null;
    }
    // A waiting press may be for a boat that the office has no more.
    Object.assign(state, copy, { names: { ...state.names, ...copy.names } });
  }

  // Read afresh each time, since another tab may be open on the same race.
  read() {
    const stored = JSON.parse(localStorage.getItem(this.storageKey));
    return { waiting: [], faults: [], stampedHere: [], skew: 0, ...stored };
  }

  change(edit) {
    const state = this.read();
    edit(state);
    store(this.storageKey, state);
  }

  // Swedish writes a moment as the office reads it: 2026-05-27 16:41:07.
  inFull(at, timeZone = this.read().zone) {
    return new Date(at).toLocaleString("sv-SE", { timeZone });
  }

  // As it will be once every press is sent.
  expected() {
    const state = this.read();
    const { times, taken } = state;
    const spare = new Map(state.spare.map((each) => [each.at, each]));
    const mine = (at) => ({ at, is_yours: true, typed: this.inFull(at, state.zone).replace(`${state.day} `, "") });
    for (const press of state.waiting) {
      if ("now" in press) {
        spare.set(press.at, mine(press.at));
      } else if ("discard" in press) {
        spare.delete(press.spare);
      } else if ("undo" in press) {
        if (press.at) spare.set(press.at, { ...mine(press.at), ...taken[press.undo] });
        times[press.undo] = "";
      } else if ("typed" in press) {
        times[press.boat] = press.typed;
      } else {
        spare.delete(press.spare);
        taken[press.boat] = mine(press.spare ?? press.at);
        times[press.boat] = taken[press.boat].typed;
      }
    }
    return { ...state, spare: [...spare.values()].sort((a, b) => a.at - b.at) };
  }

  // Two phones often share one login, so it must also have been stamped on this one.
  isOwn(time) {
    return Boolean(time?.is_yours) && this.read().stampedHere.includes(time.at);
  }

  press(fields) {
    const key = Math.random().toString(36).slice(2);
    this.change((state) => state.waiting.push({ key, by: ACCOUNT, ...fields }));
  }

  stamp(fields) {
    const at = Date.now();
    this.change((state) => state.stampedHere.push(at));
    this.press({ ...fields, at });
  }

  // Sends the first press, or only asks for news. Gives how that went, or throws with no connection.
  async send() {
    const [press] = this.read().waiting;
    const sentAt = Date.now();
    const reply = await post(this.url, new URLSearchParams(press ?? { key: "" }));
    if (!reply) return "loggedOut";
    const { fault, is_held_up: isHeldUp, ...answer } = reply;
    // The office read its clock between the two readings of ours, so a slow link proves less.
    const skew = sentAt > answer.now ? sentAt - answer.now : Math.min(0, Date.now() - answer.now);
    const wasQuick = Date.now() - sentAt < TRUSTED_WITHIN;
    this.change((state) => {
      this.adopt(state, answer);
      if (!isHeldUp) state.waiting = state.waiting.filter((each) => each.key !== press?.key);
      // The office cannot name a boat that it no longer has.
      const name = !(press?.boat in answer.times) && state.names?.[press?.boat];
      if (fault && !isHeldUp) state.faults.push(name ? `${name} · ${fault}` : fault);
      if (Math.abs(skew) >= TRUSTED_WITHIN) state.skew = skew;
      else if (wasQuick) state.skew = 0;
    });
    if (isHeldUp) return "final";
    return this.read().waiting.length ? "saving" : "saved";
  }

  // The rest is for left-behind.js.
  async sendAll() {
    let outcome = "saving";
    while (outcome === "saving" && this.read().waiting.length) outcome = await this.send();
  }

  // Any account may ask. Asking sends the first waiting press too. A race that was added after the backup is all lost.
  async askWhatWasLost() {
    if (!lostSpanAt(this.read().now, LOST_SPANS)) return;
    const nothing = { names: {}, times: {}, taken: {}, spare: [], now: RESTORED_AT, lostSpans: LOST_SPANS };
    await this.send().catch((error) => error.cause === 404 && this.change((state) => this.adopt(state, nothing)));
  }

  unsentLines() {
    const { waiting, names = {} } = this.read();
    return waiting.map((press) => {
      const moment = press.spare ?? press.at;
      const time = moment ? this.inFull(moment) : press.typed;
      const isRemoval = "undo" in press || "discard" in press;
      return [isRemoval && "✕", time, names[press.boat ?? press.undo]].filter(Boolean).join(" · ");
    });
  }

  forget() {
    this.change((state) => Object.assign(state, { waiting: [], faults: [] }));
  }
}
