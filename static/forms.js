// A second Enter while the first is on its way would store the record twice.
for (const form of document.querySelectorAll("form[method=post]")) {
  let sent = false;
  form.addEventListener("submit", (event) => {
    if (sent) event.preventDefault();
    sent = true;
  });
  addEventListener("pageshow", () => (sent = false));
  addEventListener("keydown", (event) => event.key === "Escape" && (sent = false)); // Escape stops the request
}

// Enter saves a record from a drop-down list too, as it does from any other field.
document.getElementById("record")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("select")) {
    event.preventDefault();
    event.currentTarget.requestSubmit(event.currentTarget.querySelector(".primary"));
  }
});

// A refused form opens at its first fault.
if (!document.querySelector("[autofocus]")) document.querySelector("main [aria-invalid]")?.focus();

// Costs and widths typed for one model or unit of age would be wrong for another.
for (const control of document.querySelectorAll("[form=selection]:is(#id_model, #id_scale)")) {
  control.addEventListener("change", () => document.querySelectorAll(".own input, [data-amount]").forEach((input) => (input.value = "")));
}

// A large fleet's figures take seconds, so a bar shows that the next page is on its way.
// Writers take turns, so a save may wait some seconds for another user's import; the form then says so.
let patience;
function wait(on, excuse) {
  document.body.classList.toggle("waiting", on);
  clearTimeout(patience);
  for (const each of document.querySelectorAll(".slow")) each.hidden = true;
  if (excuse) patience = setTimeout(() => (excuse.hidden = false), 3000);
}
addEventListener("submit", (event) => {
  if (!event.defaultPrevented && !event.submitter?.matches("[data-download]")) wait(true, event.target.closest("main")?.querySelector(".slow"));
});
addEventListener("click", (event) => {
  if (event.target.closest(":is(nav, main table, .topic, .paper h2) a:not([download], [href^='#'], [target])") && !(event.ctrlKey || event.metaKey || event.shiftKey)) wait(true);
});
addEventListener("pageshow", () => wait(false));
addEventListener("keydown", (event) => event.key === "Escape" && wait(false));

// A table that scrolls must take the focus, or the arrow keys cannot move it.
const overflow = new ResizeObserver((boxes) => {
  for (const { target } of boxes) {
    if (target.scrollWidth > target.clientWidth || target.scrollHeight > target.clientHeight) target.tabIndex = 0;
    target.classList.toggle("cut", target.scrollHeight > target.clientHeight + 1);
  }
});
for (const box of document.querySelectorAll(".scroll")) overflow.observe(box);

// Paper cannot unfold, and a printed figure must keep all its warnings.
addEventListener("beforeprint", () => document.querySelectorAll("details.warnings").forEach((each) => (each.open = true)));
