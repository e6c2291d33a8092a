// Small comforts. Every page works without them.
"use strict";

// Hide the inputs that another answer makes needless, such as a keelboat's draught for a centreboarder.
function showWhatApplies() {
  for (const item of document.querySelectorAll("[data-when]")) {
    const answer = item.closest("form").elements[item.dataset.when].value;
    item.hidden = !item.dataset.among.split(" ").includes(answer === "yes" ? "True" : answer);
  }
}
document.addEventListener("change", showWhatApplies);
showWhatApplies();

// A second click within a moment would send the form twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (Date.now() - (form.dataset.sentAt || 0) < 1500) event.preventDefault();
  else form.dataset.sentAt = Date.now();
});

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => window.print());
}

// What is folded away on screen belongs on paper.
window.addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll(".fold")) fold.open = true;
});

// A browser ignores autofocus when the address names a place on the page, and may scroll back to where she was.
const errors = document.getElementById("errors");
if (errors) {
  history.scrollRestoration = "manual";
  history.replaceState(null, "", location.pathname + location.search);
  errors.focus();
}
