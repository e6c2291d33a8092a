// What she does with photos on the sheet's page: adding some, and removing one that the office has.
import { WORDS, post } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";
import { keepPhoto } from "./sheet-photos.js";
import { adopt } from "./sheet-state.js";
import { showPhotoTrouble, title } from "./sheet-view.js";
import { stepOf, stepsOf } from "./unfinished.js";

// One at a time, so that they keep their order, and the first are safe soonest.
const inTurn = (step) => navigator.locks.request("storing-photos", step);

async function addPhoto(id, file) {
  // The same file, added again, takes over its note.
  const step = stepOf(id, `${file.name} ${file.size}`);
  await step.take({ title, lines: [file.name, WORDS.notKept] }, () => inTurn(() => keepPhoto(id, file)));
  step.forget();
}

export async function addPhotos(id, picker) {
  const files = [...picker.files];
  picker.value = "";
  showPhotoTrouble("");
  const outcomes = await Promise.allSettled(files.map((file) => addPhoto(id, file)));
  const unkept = files.filter((_file, index) => outcomes[index].status === "rejected").map(({ name }) => name);
  if (unkept.length) showPhotoTrouble("unkept", unkept);
}

export async function removeSentPhoto(id, button) {
  const url = button.getAttribute("formaction");
  const step = stepOf(id, url);
  const note = { title, lines: [button.dataset.name, WORDS.notRemoved], removal: url };
  const answer = await step.take(note, () => post(url, new URLSearchParams({ device: "phone" }))).catch((error) => {
    if (error.cause !== 404) return;
    // It has gone already, and this page's list is out of date.
    step.forget();
    location.reload();
  });
  if (answer) {
    const sheet = new Sheet(id);
    sheet.change(adopt(sheet.read(), answer));
    step.forget();
  }
  showPhotoTrouble(answer ? "" : "unremoved");
}

// One whose answer was lost is done once the sheet lists its photo no more.
export function forgetRemovalsDone(id) {
  for (const step of stepsOf(id)) {
    const { removal } = step.read();
    if (!removal || document.querySelector(`[formaction="${removal}"]`)) continue;
    step.forget();
    showPhotoTrouble("");
  }
}
