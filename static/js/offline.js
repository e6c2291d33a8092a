// What the pages that work with no signal share: keeping a copy of a page, and posting to the office.
export const PAGES = "sheet-pages";
const { account, lostSpans, ...words } = document.getElementById("left-behind")?.dataset ?? {};
export const [ACCOUNT, LOST_SPANS, WORDS] = [account, JSON.parse(lostSpans ?? "[]"), words];
export const RESTORED_AT = LOST_SPANS.at(-1)?.until ?? 0;
const PATIENCE = 20000;
const AGAIN_AFTER = 5000;
// 32 kbit/s, the weakest link that a file is given time for.
const BYTES_A_MILLISECOND = 4;

export const noRoomWarning = document.getElementById("no-room");
export const lostSpanAt = (moment, spans = []) => spans.find(({ since, until }) => since < moment && moment < until);
export const announcePhotos = () => window.dispatchEvent(new Event("photoschange"));

// Every write to the device goes through here. If it fails, the step stops, and the page says so until it is left.
export function store(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch (error) {
    noRoomWarning.hidden = false;
    throw error;
  }
}

// Null if the login has run out. Throws if the office cannot be reached.
export async function post(url, body, stop = new AbortController()) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  const timeToSendFile = (body.get("file")?.size ?? 0) / BYTES_A_MILLISECOND;
  setTimeout(() => stop.abort(), PATIENCE + timeToSendFile);
  const response = await fetch(url, { method: "POST", headers: { "X-CSRFToken": token }, body, signal: stop.signal });
  if (response.redirected || response.status === 403) return null;
  if (!response.ok) throw new Error(response.statusText, { cause: response.status });
  return response.json();
}

// The page must name each module that its scripts import, as a `modulepreload`. `edit` may change the copy's text.
export async function keepPage(worker, path, edit = (html) => html) {
  await navigator.serviceWorker.register(worker);
  const [cache, page] = await Promise.all([caches.open(PAGES), fetch(path), navigator.serviceWorker.ready]);
  if (!page.ok || page.redirected) throw new Error(page.statusText);
  const html = await page.text();
  const tags = new DOMParser().parseFromString(html, "text/html").querySelectorAll("link, script[src], .brand img");
  const files = [...tags].map((tag) => tag.getAttribute("href") ?? tag.getAttribute("src"));
  await cache.addAll([...new Set(files)]);
  await cache.put(path, new Response(edit(html), { headers: { "Content-Type": "text/html; charset=utf-8" } }));
}

// Keeps trying on a weak link, and marks the form once it will work with none.
export function keepPagesOf(form, worker, paths, edit) {
  Promise.all(paths.map((path) => keepPage(worker, path, edit))).then(
    () => (form.dataset.worksOffline = "yes"),
    () => setTimeout(keepPagesOf, AGAIN_AFTER, form, worker, paths, edit),
  );
}
