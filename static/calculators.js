// A choice such as a test's plan shows only the inputs that it uses. The others keep what was typed.
document.querySelector("[data-switch]")?.addEventListener("change", ({ target }) => {
  for (const field of document.querySelectorAll("[data-cases]")) {
    field.hidden = !field.dataset.cases.split(" ").includes(target.value);
  }
});
