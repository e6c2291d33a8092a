// Comforts for long forms. Every form works without them.
"use strict";

// The server draws the page again with what is typed so far, and the parts with this attribute are taken from it.
function redrawer(form, attribute) {
  let timer;
  let latest = 0;
  async function redraw() {
    const asked = latest;
    const body = new URLSearchParams(new FormData(form));
    body.set("_live", "1");
    const reply = await fetch(location.pathname, { method: "POST", body }).catch(() => null);
    if (!reply || !reply.ok || reply.redirected) return;
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (asked !== latest) return;
    const focused = document.activeElement.id;
    for (const part of form.querySelectorAll(`[${attribute}]`)) {
      const fresh = page.getElementById(part.id);
      if (fresh && fresh.innerHTML !== part.innerHTML) part.replaceChildren(...fresh.childNodes);
    }
    if (document.activeElement.id !== focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }
  return (delay) => {
    latest += 1;
    clearTimeout(timer);
    if (delay === undefined) redraw();
    else timer = setTimeout(redraw, delay);
  };
}

function mend(form, values) {
  const inputs = Object.entries(values).map(([name, value]) => Object.assign(form.elements[name], { value }));
  for (const type of ["input", "change"]) inputs[0].dispatchEvent(new Event(type, { bubbles: true }));
  inputs[0].focus();
}

// A figure is doubted only once she has left it: on its way to 10.8, it is 1.
function keepRedrawn(form) {
  const whileTyping = redrawer(form, "data-redrawn");
  const onLeaving = redrawer(form, "data-redrawn-on-leaving");
  form.addEventListener("input", (event) => whileTyping(event.target.type === "text" ? 350 : 0));
  // At once: a moment later, the form may hold the first digit of her next figure.
  form.addEventListener("change", () => onLeaving());
  form.addEventListener("reached", () => whileTyping());
  form.addEventListener("click", (event) => {
    if (event.target.dataset.mends) mend(form, JSON.parse(event.target.dataset.mends));
  });
  form.classList.add("is-live");
}
document.querySelectorAll("form[data-live]").forEach(keepRedrawn);

// A browser leaves a field half hidden if any of it shows, and never makes room for the line below it.
document.addEventListener("focusin", (event) => {
  if (event.target.matches(".asked input")) event.target.scrollIntoView({ block: "nearest", behavior: "instant" });
});

// Leaving by a link would lose what is typed, so the browser asks first.
document.addEventListener("input", (event) => event.target.form?.elements._seen?.toggleAttribute("data-unsaved", true));
document.addEventListener("submit", ({ target: form }) => {
  for (const marked of [form, form.elements._seen]) marked?.removeAttribute("data-unsaved");
});
window.addEventListener("beforeunload", (event) => {
  if (document.querySelector("[data-unsaved]")) event.preventDefault();
});

for (const input of document.querySelectorAll("input[type=password]")) {
  const toggle = document.getElementById("show-password")?.content.firstElementChild.cloneNode(true);
  toggle?.addEventListener("change", (event) => {
    input.type = event.target.checked ? "text" : "password";
  });
  if (toggle) input.after(toggle);
}
