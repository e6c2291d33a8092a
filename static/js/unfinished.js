// Storing a photo, or removing a sent one, needs the sheet's page to stay open. Each such step is noted before it
// begins, so that left-behind.js can tell of one that was cut short, and so that no signature overtakes it.
import { ACCOUNT, announcePhotos, store } from "./offline.js";

export const stepOf = (sheet, subject) => new UnfinishedStep(`${sheet}/${encodeURIComponent(subject)}`);
export const hasUnfinishedStep = (sheet) => stepsOf(sheet).length > 0;

export function stepsOf(sheet) {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(`unfinished:${sheet}/`));
  return keys.map((key) => new UnfinishedStep(key.split(":")[1]));
}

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
    store(this.storageKey, { ...note, account: ACCOUNT });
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
