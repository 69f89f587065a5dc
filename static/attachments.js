// Sends the chosen files one at a time, without leaving the page, so that edits in the record's form are kept.
const uploader = document.querySelector("[data-upload]");

async function send(file) {
  const { upload, column, id, most, tooLarge, failed } = uploader.dataset;
  if (file.size > Number(most)) return tooLarge;
  const body = new FormData();
  body.append("csrfmiddlewaretoken", document.querySelector("[name=csrfmiddlewaretoken]").value);
  body.append(column, id);
  body.append("file", file);
  const answer = await fetch(upload, { method: "POST", body, redirect: "error" }).catch(() => null);
  if (!answer?.ok) return answer?.headers.get("Content-Type")?.startsWith("text/plain") ? answer.text() : failed;
  uploader.parentElement.querySelector("ul").innerHTML = await answer.text();
  return null;
}

uploader?.addEventListener("change", async ({ target }) => {
  const refusals = uploader.parentElement.querySelector(".error");
  const files = [...target.files];
  target.value = "";
  refusals.textContent = "";
  document.body.classList.add("waiting");
  for (const file of files) {
    const refusal = await send(file);
    if (refusal) refusals.textContent += `${file.name}: ${refusal}\n`;
  }
  document.body.classList.remove("waiting");
});
