// What she does with photos on the sheet's page: adding some, and removing one that the office has.
import { WORDS, post } from "./offline.js";
import { Sheet } from "./sheet-outbox.js";
import { keepPhoto, removePhoto } from "./sheet-photos.js";
import { adopt } from "./sheet-state.js";
import { showPhotoTrouble, title } from "./sheet-view.js";
import { UnfinishedStep } from "./unfinished.js";

// One at a time, so that they keep their order, and the first are safe soonest.
const inTurn = (store) => navigator.locks.request("storing-photos", store);

// Gives its name if the device has no room for it.
async function addPhoto(id, file) {
  const step = new UnfinishedStep(`${id}/${Math.random()}`);
  const note = { title, lines: [file.name, WORDS.notKept] };
  try {
    const photo = await step.take(note, () => inTurn(() => keepPhoto(id, file)));
    const sheRemovedItMeanwhile = !step.unsentLines().length;
    if (sheRemovedItMeanwhile) await removePhoto(photo);
    return null;
  } catch {
    return file.name;
  } finally {
    step.forget();
  }
}

export async function addPhotos(id, picker) {
  const files = [...picker.files];
  picker.value = "";
  const outcomes = await Promise.all(files.map((file) => addPhoto(id, file)));
  const unkept = outcomes.filter(Boolean);
  showPhotoTrouble(unkept.length ? "unkept" : "", unkept);
}

export async function removeSentPhoto(id, button) {
  const url = button.getAttribute("formaction");
  const step = new UnfinishedStep(id + url);
  const note = { title, lines: [button.dataset.name, WORDS.notRemoved] };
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
