// The server holds the job and writes all the HTML. This sends what the user does, and shows what comes back.
"use strict";

const byId = (id) => document.getElementById(id);
const view = new URLSearchParams();
let queue = Promise.resolve();
let sending = null;
let refreshes = 0;
let trials = 0;

class Refusal extends Error {}

async function ask(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

const post = (address, options) => ask(address, { method: "POST", headers: { "X-Sendan": "1" }, ...options });
const query = (form) => new URLSearchParams(new FormData(form));

function complain(error) {
  if (error.name === "AbortError") return;
  byId("trouble").textContent = error instanceof Refusal ? error.message : byId("steps").dataset.gone;
  byId("trouble").hidden = false;
}

// Show the job as it now stands, keeping the focus, the grid's place, and what is being typed.
async function refresh() {
  const turn = ++refreshes;
  const html = await (await ask(`view?${view}`)).text();
  if (turn !== refreshes) return;
  const focused = document.activeElement;
  const section = focused.closest("section")?.id;
  const { scrollLeft, scrollTop } = byId("grid") ?? {};
  const wasInGrid = Boolean(focused.closest("#grid"));
  const [askedCode, askedFields] = [byId("code-question"), focused.closest("#missing")];
  const filledIn = [...document.querySelectorAll("#missing :is(select, input[id])")];
  const version = byId("top")?.dataset.version;
  byId("steps").innerHTML = html;
  // A change that failed leaves the job as it was, so the panel keeps what the user chose and typed.
  if (version === byId("top").dataset.version) filledIn.forEach(keepValue);
  document.documentElement.lang = byId("top").dataset.lang;
  document.title = byId("top").dataset.title;
  if (byId("grid")) {
    byId("grid").scrollTo(scrollLeft ?? 0, focused.closest(".bar") ? 0 : (scrollTop ?? 0));
    moveGridStop(...gridPlace);
  }
  const hasMovedOn = !askedCode !== !byId("code-question") || (askedFields && !byId("missing"));
  if (hasMovedOn && byId("step-2")) return showNextStep();
  if (focused.isConnected) return;
  const again = (focused.id && byId(focused.id)) || (wasInGrid && gridStop());
  if (again && focused.matches("#search, #title-block input")) again.replaceWith(focused);
  (focused.isConnected ? focused : again || byId(section))?.focus({ preventScroll: true });
}

// After a new file comes the question of its code. After that comes whatever the user must answer, or the verdicts.
function showNextStep() {
  const open = document.querySelector("#step-3 :is(.question, .alert)");
  const next = byId("use-code") ?? (open ? byId("step-3") : byId("step-4"));
  next?.focus({ preventScroll: true });
  next?.scrollIntoView({ block: byId("use-code") ? "nearest" : "start" });
}

// The grid is one stop for the Tab key: the cell at this row and column, or the button in that cell.
let gridPlace = [0, 1];
const gridRows = () => [...document.querySelectorAll("#grid tbody tr:not(.said)")];
const gridStop = () => document.querySelector("#grid [tabindex='0']");
const within = (index, items) => items[Math.max(0, Math.min(index, items.length - 1))];

function moveGridStop(row, column) {
  const rows = gridRows();
  if (!rows.length) return null;
  const cell = within(column, within(row, rows).cells);
  for (const each of byId("grid").querySelectorAll("button, [tabindex]")) each.tabIndex = -1;
  const stop = cell.querySelector("button") ?? cell;
  stop.tabIndex = 0;
  gridPlace = [rows.indexOf(cell.parentElement), cell.cellIndex];
  return stop;
}

document.addEventListener("focusin", ({ target }) => {
  const cell = target.closest?.("#grid tbody tr:not(.said) > *");
  if (cell && !target.matches("input")) moveGridStop(gridRows().indexOf(cell.parentElement), cell.cellIndex);
});

document.addEventListener("keydown", (event) => {
  if (!event.target.closest?.("#grid") || event.target.matches("input") || event.altKey) return;
  const [row, column] = gridPlace;
  const place = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [row - 10, column],
    PageDown: [row + 10, column],
    Home: [event.ctrlKey ? 0 : row, 0],
    End: [event.ctrlKey ? Infinity : row, Infinity],
  }[event.key];
  if (!place) return;
  event.preventDefault();
  const stop = moveGridStop(...place);
  stop?.focus({ preventScroll: true });
  stop?.scrollIntoView({ block: "nearest", inline: "nearest" });
});

function keepValue({ id, value, ariaLabel }) {
  if (byId(id)?.ariaLabel === ariaLabel) byId(id).value = value;
}

function showProgress(status) {
  byId("steps").classList.toggle("busy", status.busy);
  if (!byId("working")) return;
  byId("working").hidden = !status.busy;
  byId("what").textContent = status.what || byId("what").dataset.usual;
  if (status.total) byId("progress").value = status.done / status.total;
  else byId("progress").removeAttribute("value");
}

async function untilDone(status) {
  while (status.busy) {
    showProgress(status);
    status = await (await ask("status")).json();
  }
  return status;
}

function download(address) {
  Object.assign(document.createElement("a"), { href: address, download: "" }).click();
}

// One change at a time, in the order in which they were made.
function send(address, { body, quiet } = {}) {
  queue = queue.then(async () => {
    byId("trouble").hidden = true;
    sending = new AbortController();
    if (body) showProgress({ busy: true });
    try {
      const status = await untilDone(await (await post(address, { body, signal: sending.signal })).json());
      if (status.file) download(status.file);
    } catch (error) {
      complain(error);
    }
    if (!quiet) await refresh().catch(complain);
    showProgress({ busy: false });
    byId("spoken").textContent = byId("tally")?.textContent ?? "";
  });
}

// Send a job file, and then each of the other files that the page says it wants.
async function uploadJob(files) {
  const plain = (name) => name.normalize("NFC").toLowerCase();
  const wanted = () => [...document.querySelectorAll("#wanted li")].map((item) => plain(item.textContent));
  const next = () => files.find((file) => wanted().includes(plain(file.name)));
  let file;
  for (const each of files.filter(({ name }) => /\.toml$/i.test(name) && !wanted().includes(plain(name)))) {
    if (/^\s*schedule\s*=/m.test(await each.text())) file ??= each;
  }
  file ??= next();
  if (!file) return complain(new Refusal(byId("top").dataset.oneFile));
  for (; file; file = next()) {
    files = files.filter((each) => each !== file);
    upload("schedule", [file]);
    await queue;
    if (byId("problem") || !byId("trouble").hidden) return;
  }
}

function upload(role, files) {
  const { limit, tooBig } = byId("top").dataset;
  const [file] = files;
  if (!file) return;
  if (files.length > 1) return uploadJob(files).catch(complain);
  if (file.size > Number(limit)) return complain(new Refusal(`${file.name}: ${tooBig}`));
  if (/\.toml$/i.test(file.name)) role = "pack";
  if (role === "schedule") [...view.keys()].forEach((key) => view.delete(key));
  send(`upload/${role}?${new URLSearchParams({ name: file.name })}`, { body: file });
}

function look(changes) {
  new URLSearchParams(changes).forEach((value, key) => view.set(key, value));
  refresh().catch(complain);
}

function choose(select, value) {
  if (![...select.options].some((option) => option.value === value)) select.add(new Option(value, value));
  select.value = value;
}

function fitMenu({ field, unit, sign }) {
  const kind = field.selectedOptions[0].dataset.kind;
  for (const option of unit.options) {
    const fits = option.value === "size" ? /^A[sw]/.test(field.value) : option.dataset.kind === kind;
    option.hidden = option.disabled = option.value !== "" && !option.selected && !fits;
  }
  sign.disabled = sign.parentElement.hidden = field.value !== "Nd";
}

function openMenu(button) {
  const menu = byId("column").querySelector("form").elements;
  byId("column-title").textContent = menu.header.value = button.dataset.header;
  const every = [...byId("every").children];
  const likely = (button.dataset.likely ?? "").split(" ").map((name) => every.find(({ value }) => value === name));
  byId("likely").replaceChildren(...likely.filter(Boolean).map((option) => option.cloneNode(true)));
  byId("likely").hidden = !byId("likely").children.length;
  for (const name of ["field", "unit", "sign"]) choose(menu[name], button.dataset[name]);
  fitMenu(menu);
  byId("column").showModal();
}

async function openTrial(address) {
  byId("trial").innerHTML = await (await ask(address)).text();
  byId("trial").showModal();
}

// A trial checks the whole job again, so only one runs at a time.
let trying = Promise.resolve();
async function runTrial(form) {
  const turn = ++trials;
  byId("tried").style.opacity = 0.4;
  trying = trying.catch(() => {}).then(async () => {
    if (turn === trials) return (await ask(`${form.dataset.try}?${query(form)}`)).text();
  });
  const html = await trying;
  if (turn !== trials || !form.isConnected) return;
  byId("tried").replaceChildren(...new DOMParser().parseFromString(html, "text/html").getElementById("tried").children);
  byId("tried").style.opacity = 1;
}

function restore(value, name) {
  const box = byId(`title-${name}`);
  if (box && box !== document.activeElement) box.value = value;
}

function submit(form) {
  form.closest("dialog")?.close();
  const values = query(form);
  const quiet = "quiet" in form.dataset;
  send(`${form.dataset.post}?${values}`, { quiet });
  // Work that was under way may have drawn the form again, with its earlier values.
  if (quiet) queue = queue.then(() => form.isConnected || values.forEach(restore));
}

let pause;
function afterTyping(action) {
  clearTimeout(pause);
  pause = setTimeout(action, 150);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  const data = button.dataset;
  if (data.confirm && !confirm(data.confirm)) return;
  if (button.id === "adopt-trial") byId("trial").close();
  if (data.post) send(data.post);
  else if (data.view) look(data.view);
  else if (data.choose) byId(`file-${data.choose}`).click();
  else if (data.trial) openTrial(data.trial).catch(complain);
  else if ("header" in data) openMenu(button);
  else if ("close" in data) button.closest("dialog").close();
  else if (button.id === "cancel") {
    sending?.abort();
    queue = Promise.all([queue, post("cancel")]).then(refresh).catch(complain);
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.dataset.post) submit(event.target);
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.role) {
    upload(target.dataset.role, [...target.files]);
    target.value = "";
  } else if (target.matches(".pager input")) look({ [target.name]: target.value });
  else if (target.matches("[data-at-once] *")) submit(target.form);
  else if (target.matches("#missing select")) target.closest("tr").querySelector("input").value = "";
  else if (target.matches("#column [name=field]")) {
    target.form.elements.unit.value = "";
    fitMenu(target.form.elements);
  }
});

function typed({ target, isComposing }) {
  if (isComposing) return;
  if (target.form?.dataset.try && byId("adopt-trial")) byId("adopt-trial").disabled = true; // it is the last trial's
  if (target.id === "search") afterTyping(() => look({ search: target.value, members: 1 }));
  else if (target.matches("#missing input") && target.value) target.closest("tr").querySelector("select").value = "";
  else if (target.form?.dataset.try) afterTyping(() => runTrial(target.form).catch(complain));
}
document.addEventListener("input", typed);
document.addEventListener("compositionend", typed);

function editCell(cell) {
  const { elements } = byId("cell").querySelector("form");
  byId("cell-title").textContent = byId("cell-title").dataset.pattern.replace(/\{\}$/, cell.dataset.cell);
  elements.cell.value = cell.dataset.cell;
  elements.value.value = cell.dataset.text;
  cell.focus();
  byId("cell").showModal();
  elements.value.focus();
  elements.value.select();
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const cell = key === "F2" ? target.closest("[data-cell]") : key === "Enter" && target.dataset.cell && target;
  if (!cell || event.altKey || event.ctrlKey || event.metaKey) return;
  editCell(cell);
  event.preventDefault();
});
document.addEventListener("click", ({ target }) => {
  const cell = target.closest("[data-cell], button");
  if (cell?.dataset.cell && getSelection().isCollapsed) editCell(cell);
});

function highlight(zone) {
  document.querySelectorAll(".zone").forEach((each) => each.classList.toggle("over", each === zone));
}
const zoneAt = (target) => target.closest?.("[data-drop]") ?? document.querySelector("[data-drop=schedule]");

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  highlight(zoneAt(event.target));
});
document.addEventListener("dragleave", () => highlight(null));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  highlight(null);
  upload(zoneAt(event.target).dataset.drop, [...event.dataTransfer.files]);
});

// Work may be under way already: the command line's file, or a page that was reloaded.
queue = (async () => {
  const status = await (await ask("status")).json();
  await refresh();
  if (!status.busy) return;
  await untilDone(status);
  await refresh();
  showProgress({ busy: false });
})().catch(complain);
