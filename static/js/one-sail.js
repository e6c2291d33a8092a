// Shows one sail at a time. Without this script, they stand one below the other.
"use strict";

const sailsForm = document.querySelector("form.sails");
const sails = [...sailsForm.querySelectorAll(".sail")];

function sailAt(hash) {
  return document.getElementById(hash.slice(1))?.closest(".sail");
}

function showSail(shown) {
  for (const sail of sails) sail.hidden = sail !== shown;
  for (const link of sailsForm.querySelectorAll(".sail-plan a")) {
    link.setAttribute("aria-current", sailAt(link.hash) === shown);
    if (sailAt(link.hash) === shown) link.closest("nav").scrollTop = link.offsetTop - 2 * link.offsetHeight;
  }
}

function turnTo(sail) {
  showSail(sail);
  history.replaceState(null, "", `#${sail.id}`);
  window.scrollBy({ top: sailsForm.getBoundingClientRect().top, behavior: "instant" });
  sail.querySelector("[tabindex]").focus({ preventScroll: true });
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  const sail = link && sailAt(link.hash);
  if (!sail) return;
  if (link.hash === `#${sail.id}`) {
    event.preventDefault();
    turnTo(sail);
  } else {
    showSail(sail);
  }
});

// A phone's "go" key would leave the page with her other sails unseen.
sailsForm.addEventListener("keydown", (event) => {
  const sail = event.target.closest(".sail");
  if (event.key !== "Enter" || !sail || !event.target.matches("input")) return;
  const figures = [...sail.querySelectorAll(".edge input")];
  const nextFigure = figures.includes(event.target) && figures[figures.indexOf(event.target) + 1];
  const nextSail = sail.querySelector(".next-sail");
  if (nextFigure || nextSail) event.preventDefault();
  if (nextFigure) nextFigure.focus();
  else nextSail?.click();
});

// After a change of unit she comes back to the same sail.
sailsForm.querySelector(".switch").addEventListener("click", ({ target: button }) => {
  button.formAction = `${sailsForm.action}#${sailsForm.querySelector(".sail:not([hidden])")?.id ?? ""}`;
});

const first =
  sailsForm.querySelector(".sail:has([aria-invalid])") ||
  sailAt(location.hash) ||
  sailsForm.querySelector("[data-unfinished]") ||
  sails[0];
sailsForm.classList.add("one-at-a-time");
showSail(first);
