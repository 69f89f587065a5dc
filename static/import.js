const form = document.getElementById("import");
const files = form.elements.files;
const failed = document.getElementById("failed");

// A browser reports no change when the same file is chosen again, as it is after mending it.
files.addEventListener("click", () => {
  files.value = "";
  document.getElementById("report").replaceChildren();
});
form.addEventListener("htmx:afterRequest", (event) => {
  failed.hidden = Boolean(event.detail.successful);
  if (form.querySelector("[data-stored]")) files.value = "";
});
