const form = document.getElementById("import");
const [report, answers, progress, failed, tooLarge] = ["report", "answers", "progress", "failed", "too-large"].map((id) =>
  document.getElementById(id),
);
const { files, skip_bad_rows: skipping } = form.elements;
let poll, pressed;

// Answers are kept outside the preview, which is replaced while the user may already be giving the next one.
function keep(name, value) {
  const input = [...answers.children].find((each) => each.name === name) ?? answers.appendChild(document.createElement("input"));
  Object.assign(input, { type: "hidden", name, value });
}

function preview() {
  tooLarge.hidden = [...files.files].reduce((sum, file) => sum + file.size, 0) <= Number(form.dataset.mostBytes);
  if (files.files.length && tooLarge.hidden) htmx.trigger(form, "preview");
}

// Large files take a while to check, so they are checked again only once every question has its answer.
function isAnswered(question) {
  const unknown = [...question.querySelectorAll("select")].filter((each) => each.selectedIndex === 0 && "unknown" in each.dataset);
  return !unknown.length && (!question.querySelector("[type=radio]") || question.querySelector("[type=radio]:checked"));
}

// Leave to skip faulty rows was given for the files that are now stored, not for the next ones.
function clearReport() {
  if (report.querySelector("[data-stored]")) skipping.checked = false;
  report.replaceChildren();
}

function show(stage, percent) {
  progress.firstChild.textContent = `${stage} …`;
  if (percent === null) progress.lastChild.removeAttribute("value");
  else progress.lastChild.value = percent;
}

// A browser reports no change when the same file is chosen again, as it is after correcting it.
files.addEventListener("click", () => {
  files.value = "";
  clearReport();
});

form.addEventListener("change", ({ target }) => {
  if (target.dataset.control) keep(target.dataset.control, target.value);
  if (target === files) {
    // What headings and values mean holds for the next files too; what was said of one file's formats does not.
    for (const input of [...answers.children]) if (!/^(column|value):/.test(input.name)) input.remove();
    clearReport();
  }
  if (!target.closest("[data-asked]") || [...report.querySelectorAll("[data-asked]")].every(isAnswered)) preview();
});

form.addEventListener("submit", (event) => event.preventDefault());

form.addEventListener("click", ({ target }) => {
  pressed = ["store", "skip", "check"].includes(target.dataset.do);
  if (target.dataset.do === "store") htmx.trigger(form, "store");
  if (target.dataset.do === "check") preview();
  if (target.dataset.do === "download") form.submit();
  if (target.dataset.do === "skip") {
    skipping.checked = document.getElementById("options").open = true;
    preview();
  }
});

form.addEventListener("htmx:configRequest", ({ detail }) => {
  const ticket = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  detail.parameters.ticket = ticket;
  if (detail.triggeringEvent?.type === "store") detail.parameters.store = "yes";
  show(progress.dataset.sending, null);
  clearInterval(poll);
  poll = setInterval(async () => {
    const state = await fetch(`${progress.dataset.url}?ticket=${ticket}`).then((answer) => answer.json()).catch(() => ({}));
    if (state.stage) show(state.stage, state.percent);
  }, 1000);
});

form.addEventListener("htmx:xhr:progress", ({ detail }) => {
  if (detail.loaded < detail.total) show(progress.dataset.sending, (100 * detail.loaded) / detail.total);
  else show(progress.dataset.reading, null);
});

form.addEventListener("htmx:afterRequest", ({ detail }) => {
  clearInterval(poll);
  failed.hidden = Boolean(detail.successful);
  if (!detail.successful) report.replaceChildren(); // it no longer shows what would be stored
  // The pressed button is gone with the old preview, so the keyboard goes on from the verdict that took its place.
  if (pressed && report.firstElementChild) Object.assign(report.firstElementChild, { tabIndex: -1 }).focus();
  pressed = false;
  if (form.querySelector("[data-stored]") && !form.querySelector("[data-do=download]")) {
    form.reset();
    answers.replaceChildren();
  }
});
