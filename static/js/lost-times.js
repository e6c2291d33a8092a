// Finish times that a restore took from the office, for left-behind.js to list. They are not sent again: someone may
// have corrected one since this phone last heard, and a result must not change unasked. They have no account and no
// `id`, so that they show to whoever has the phone, even on their own finish line.
import { WORDS, store } from "./offline.js";

const inWords = (name, ours, theirs) =>
  `${name ?? "?"} · ${WORDS.onPhone} ${ours || "—"} · ${WORDS.atOffice} ${theirs || "—"}`;

// An unsent press will bring this stamp to the office, or will move it there.
function isToCome(at, waiting, office) {
  const presses = waiting.filter((press) => at && [press.at, press.spare].includes(at));
  const isAtOffice = [...Object.values(office.taken), ...office.spare].some((theirs) => theirs.at === at);
  const isNewStamp = presses.some((press) => press.at && !press.undo);
  return isNewStamp || (isAtOffice && presses.length > 0);
}

export class LostTimes {
  constructor(race) {
    this.storageKey = `lost:${race}`;
    this.url = `/races/${race}/line/`;
  }

  read() {
    return { lines: [], trouble: "timesLost", ...JSON.parse(localStorage.getItem(this.storageKey)) };
  }

  // Compares the line as this phone shows it with the office's, which went back to a backup made at `backedUpAt`.
  note({ title, names = {}, times, taken, spare, waiting }, office, backedUpAt) {
    const isLost = (boat) => times[boat] !== office.times[boat] && !isToCome(taken[boat]?.at, waiting, office);
    const isBack = (boat) =>
      office.taken[boat]?.entered_at < backedUpAt && !waiting.some((press) => press.undo === boat);
    // An entry that was edited or matched since the backup may be another boat's again.
    const isRenamed = (boat) => boat in names && boat in office.names && names[boat] !== office.names[boat];
    const aboutBoat = (boat) => {
      const otherName = isRenamed(boat) ? `${office.names[boat]}, ` : "";
      return inWords(names[boat], times[boat], otherName + (office.times[boat] || "—"));
    };
    const ofBoats = Object.keys(times).filter((boat) => (times[boat] ? isLost(boat) : isBack(boat))).map(aboutBoat);
    // Last, since most are only spelt another way.
    const ofRenamed = Object.keys(times).filter((boat) => times[boat] && isRenamed(boat)).map(aboutBoat);
    const withNoBoat = spare
      .filter(({ at }) => !isToCome(at, waiting, office) && !office.spare.some((theirs) => theirs.at === at))
      .map(({ typed }) => inWords(null, typed, null));
    const lines = [...new Set([...this.unsentLines(), ...ofBoats, ...withNoBoat, ...ofRenamed])];
    if (lines.length) store(this.storageKey, { title, lines });
  }

  sendAll() {}

  unsentLines() {
    return this.read().lines;
  }

  forget() {
    localStorage.removeItem(this.storageKey);
  }
}
