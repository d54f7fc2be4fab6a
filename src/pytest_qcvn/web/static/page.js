// All that the page does without a new page load: parts that refresh, the live check, paste, and drop.
"use strict";

const ask = (url, body, signal) => fetch(url, { method: body ? "POST" : "GET", body, signal, headers: { "X-Part": "yes" } });

// A form that confirms something takes no answer until it has been in view, untouched, for this many milliseconds.
// So a click or a key that was meant for the last request cannot confirm the next.
const READING_TIME = 1000;

function holdBack(form) {
  const setHeld = (held) => {
    form.isHeldBack = held;
    form.querySelectorAll("button").forEach((button) => button.setAttribute("aria-disabled", held));
  };
  setHeld(true);
  clearTimeout(form.release);
  if (!document.hidden) form.release = setTimeout(setHeld, READING_TIME, false);
}
const holdBackAll = (within) => within.querySelectorAll("[data-confirms]").forEach(holdBack);
document.addEventListener("visibilitychange", () => holdBackAll(document));

// However slow a double click is, or however long Enter is held down, it counts once.
document.addEventListener("click", (event) => {
  const form = event.target.closest("[data-confirms] button")?.form;
  if (!form || !(form.isHeldBack || event.detail > 1)) return;
  event.preventDefault();
  holdBack(form);
});
document.addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter" && event.target.closest("[data-confirms]")) event.preventDefault();
});

// A part is replaced only when it has changed, and the focus stays on the control with the same id.
function fill(part, html) {
  if (part.shown === html) return;
  const focused = part.contains(document.activeElement) ? document.activeElement.id : "";
  // A browser has few connections to one server, and the bar must always get one.
  part.querySelectorAll("[data-part]").forEach((gone) => gone.asking?.abort());
  part.shown = html;
  part.innerHTML = html;
  holdBackAll(part);
  const wanted = focused && document.getElementById(focused);
  if (wanted) wanted.focus();
  else if ("focus" in part.dataset && part.firstElementChild) {
    // On the request, not on a button: an Enter meant for the last request must not confirm this one.
    part.tabIndex = -1;
    (part.querySelector("input:not([type=hidden])") || part).focus();
  }
  part.querySelectorAll("[data-part]").forEach(keepFresh);
}

async function refresh(part) {
  const form = document.getElementById(part.dataset.sends), bar = document.getElementById("bar");
  part.asking?.abort();
  const { signal } = (part.asking = new AbortController());
  try {
    const response = await ask(part.dataset.part, form && new FormData(form), signal);
    if (response.status === 403) throw new Error("the server has another address now");
    const html = await response.text();
    // The bar first: a request to key must never stand under a bar that still says "not keyed".
    if (part.id === "request" && html !== part.shown) await refresh(bar);
    fill(part, html);
  } catch {
    if (signal.aborted) return;
    bar.shown = null;
    bar.replaceChildren(Object.assign(document.createElement("strong"), { className: "live may-be-keyed", textContent: document.body.dataset.lost }));
  }
}

async function keepFresh(part) {
  await refresh(part);
  if (part.dataset.every && part.isConnected) setTimeout(keepFresh, Number(part.dataset.every), part);
}
document.querySelectorAll("[data-part]").forEach(keepFresh);

document.addEventListener("submit", async (event) => {
  const form = event.target, button = event.submitter, into = document.getElementById(button?.dataset.into);
  if (form.isHeldBack) return event.preventDefault();
  if (!into && !("quietly" in form.dataset)) {
    // Issuing takes seconds, and a second click must not issue again. Stop is never held back.
    if (form.ariaBusy) event.preventDefault();
    else if (!form.closest("#bar")) form.ariaBusy = "true";
    return;
  }
  event.preventDefault();
  const body = new FormData(form, button);
  if (into) {
    fill(into, "<p>…</p>");
    fill(into, await ask(button.formAction, body).then((response) => response.text(), () => ""));
  } else {
    await fetch(form.action, { method: "POST", body, redirect: "manual" });
    form.hidden = true;
  }
});

addEventListener("pageshow", () => document.querySelectorAll("form").forEach((form) => (form.ariaBusy = null)));

let checks = 0;
document.querySelector("[data-preview]")?.addEventListener("change", async (event) => {
  const form = event.currentTarget, mine = ++checks;
  const response = await ask(form.dataset.preview, new FormData(form));
  if (!response.ok) return;
  const { problems, html } = await response.json();
  if (mine !== checks) return;
  for (const place of form.querySelectorAll("[data-problem]")) {
    place.textContent = problems[place.dataset.problem] || "";
    form.elements["f:" + place.dataset.problem]?.setAttribute?.("aria-invalid", Boolean(place.textContent));
  }
  fill(document.getElementById("follows"), html);
});

function addRow(body) {
  const number = body.rows.length, row = body.appendChild(body.rows[number - 1].cloneNode(true));
  for (const input of row.querySelectorAll("input")) {
    Object.assign(input, { name: input.name.replace(/\d+/, number), value: "" });
    input.ariaLabel = input.ariaLabel.replace(/\d+$/, number + 1);
  }
}

// Cells from a spreadsheet arrive as lines of tab-separated text.
document.addEventListener("paste", (event) => {
  const grid = event.target.closest?.("[data-grid]"), text = event.clipboardData.getData("text/plain");
  if (!grid || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const lines = text.replace(/\r?\n$/, "").split(/\r?\n/), body = grid.tBodies[0], warning = document.getElementById("pasted");
  const top = event.target.closest("tr").sectionRowIndex;
  while ("grows" in grid.dataset && body.rows.length < top + lines.length) addRow(body);
  warning.textContent = "";
  const rows = [...body.rows].map((row) => [...row.querySelectorAll("input:not([type=hidden])")]);
  const left = rows[top].indexOf(event.target);
  lines.forEach((line, down) =>
    line.split("\t").forEach((cell, across) => {
      const input = rows[top + down]?.[left + across];
      if (input) input.value = cell.trim();
      else if (cell.trim()) warning.textContent = grid.closest("form").dataset.tooMuch;
    }));
});

async function filesUnder(entry) {
  if (entry.isFile) {
    const file = await new Promise((found, failed) => entry.file(found, failed));
    return entry.name.startsWith(".") ? [] : [new File([file], entry.fullPath.slice(1))];
  }
  const reader = entry.createReader(), files = [];
  for (let some; (some = await new Promise((found, failed) => reader.readEntries(found, failed))).length; )
    for (const inner of some) files.push(...(await filesUnder(inner)));
  return files;
}

const zone = document.querySelector("[data-drop]");
if (zone) {
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", async (event) => {
    event.preventDefault();
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    const loose = [...event.dataTransfer.files], chosen = new DataTransfer();
    for (const file of entries.length ? (await Promise.all(entries.map(filesUnder))).flat() : loose) chosen.items.add(file);
    zone.elements.files.files = chosen.files;
    zone.requestSubmit();
  });
}

// Changing the language keeps the page's own question, such as which two runs are compared.
const other = document.querySelector("[data-language]"), query = new URLSearchParams(location.search);
query.set("lang", other.lang);
other.search = query;
