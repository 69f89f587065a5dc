// A choice such as a test's plan shows only the inputs that it uses. The others keep what was typed.
document.querySelector("[data-switch]")?.addEventListener("change", ({ target }) => {
  for (const field of document.querySelectorAll("[data-cases]")) {
    field.hidden = !field.dataset.cases.split(" ").includes(target.value);
  }
});

// A browser would join a pasted column with spaces, which also group thousands.
for (const input of document.querySelectorAll("input[data-list]")) {
  input.addEventListener("paste", (event) => {
    const cells = event.clipboardData.getData("text").trim().split(/\s*[\t\r\n]\s*/);
    if (cells.length < 2) return;
    event.preventDefault();
    input.setRangeText(cells.join("; "), input.selectionStart, input.selectionEnd, "end");
  });
}
