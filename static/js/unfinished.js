// Storing a photo, or removing a sent one, needs the sheet's page to stay open. Each such step is noted before it
// begins, so that left-behind.js can tell of one that was cut short, and so that no signature overtakes it.
import { ACCOUNT, announcePhotos } from "./offline.js";

export const stepOf = (sheet, subject) => new UnfinishedStep(`${sheet}/${encodeURIComponent(subject)}`);
export const hasUnfinishedStep = (sheet) =>
  Object.keys(localStorage).some((key) => key.startsWith(`unfinished:${sheet}/`));

export class UnfinishedStep {
  constructor(name) {
    this.storageKey = `unfinished:${name}`;
    this.url = `/inspections/${name.split("/")[0]}/`;
  }

  read() {
    return { lines: [], ...JSON.parse(localStorage.getItem(this.storageKey)) };
  }

  // The note stays until `forget`, even if the step fails.
  async take(note, step) {
    const askBeforeLeaving = (event) => event.preventDefault();
    localStorage.setItem(this.storageKey, JSON.stringify({ ...note, account: ACCOUNT }));
    announcePhotos();
    window.addEventListener("beforeunload", askBeforeLeaving);
    try {
      return await step();
    } finally {
      window.removeEventListener("beforeunload", askBeforeLeaving);
    }
  }

  sendAll() {}

  unsentLines() {
    return this.read().lines;
  }

  forget() {
    localStorage.removeItem(this.storageKey);
    announcePhotos();
  }
}
