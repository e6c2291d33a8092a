// Finish times that a restore took from the office, for left-behind.js to list. They are not sent again: someone may
// have corrected one since this phone last heard, and a result must not change unasked. They have no account and no
// `id`, so that they show to whoever has the phone, even on their own finish line.
export class LostTimes {
  constructor(race) {
    this.storageKey = `lost:${race}`;
    this.url = `/races/${race}/line/`;
  }

  read() {
    return { lines: [], trouble: "timesLost", ...JSON.parse(localStorage.getItem(this.storageKey)) };
  }

  // Compares the line as this phone shows it with the office's. A stamp that is still to be sent is not lost.
  note({ title, names = {}, times, taken, spare, waiting }, office) {
    const isToCome = (at) => at && waiting.some((press) => press.at === at && !("undo" in press));
    const line = (name, ours, theirs) => `${name ?? "?"} · ${ours || "—"} → ${theirs || "—"}`;
    const ofBoats = Object.keys(times)
      .filter((boat) => times[boat] !== (office.times[boat] ?? "") && !isToCome(taken[boat]?.at))
      .map((boat) => line(names[boat], times[boat], office.times[boat]));
    const withNoBoat = spare
      .filter(({ at }) => !isToCome(at) && !office.spare.some((theirs) => theirs.at === at))
      .map(({ typed }) => line(null, typed, null));
    const lines = [...new Set([...this.unsentLines(), ...ofBoats, ...withNoBoat])];
    if (lines.length) localStorage.setItem(this.storageKey, JSON.stringify({ title, lines }));
  }

  sendAll() {}

  unsentLines() {
    return this.read().lines;
  }

  forget() {
    localStorage.removeItem(this.storageKey);
  }
}
