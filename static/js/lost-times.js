// Finish times that a restore took from the office, for left-behind.js to list. They are not sent again: someone may
// have corrected one since this phone last heard, and a result must not change unasked.
export class LostTimes {
  constructor(race) {
    this.storageKey = `lost:${race}`;
    this.url = `/races/${race}/line/`;
  }

  read() {
    return { lines: [], trouble: "timesLost", ...JSON.parse(localStorage.getItem(this.storageKey)) };
  }

  // Both are copies of the office's finish line.
  note(before, after) {
    const { title, account, names = {} } = before;
    const times = Object.entries(before.times).filter(([boat, time]) => time && time !== after.times[boat]);
    const spare = before.spare.filter(({ at }) => !after.spare.some((each) => each.at === at));
    const lost = [...times.map(([boat, time]) => `${time} · ${names[boat]}`), ...spare.map(({ typed }) => typed)];
    const lines = [...new Set([...this.unsentLines(), ...lost])];
    if (lost.length) localStorage.setItem(this.storageKey, JSON.stringify({ title, account, lines }));
  }

  sendAll() {}

  unsentLines() {
    return this.read().lines;
  }

  forget() {
    localStorage.removeItem(this.storageKey);
  }
}
