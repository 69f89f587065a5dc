// The card asks first for the form of run that the wagon's records use. What has been typed is never moved.
document.addEventListener("htmx:afterSwap", (event) => {
  const name = event.target.querySelector("[data-run-column]")?.dataset.runColumn;
  const inputs = [...document.querySelectorAll("#id_run_km, #id_run_since_repair_km")];
  const [shown, folded] = inputs;
  if (folded?.name !== name || inputs.some((input) => input.value)) return;
  const hadFocus = document.activeElement === shown;
  const marker = document.createComment("");
  shown.closest(".field").replaceWith(marker);
  folded.closest(".field").replaceWith(shown.closest(".field"));
  marker.replaceWith(folded.closest(".field"));
  if (hadFocus) folded.focus();
});
