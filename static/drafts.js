// Keeps what was typed but not yet sent through Back, a change of language and a new login.
// Drafts lie in this tab's sessionStorage, one for each form of each path, and end with the tab or a logout.
{
  const PREFIX = "draft:";
  const { user, posted } = document.body.dataset;
  const address = location.pathname + location.search;
  const { type: arrival, responseStatus } = performance.getEntriesByType("navigation")[0] ?? {};
  // A page that follows a sent form has stored it, or shows it again with its faults, unless it is an error page.
  const acknowledges = Boolean(user) && arrival === "navigate" && !(responseStatus > 400);
  const forms = [...document.querySelectorAll("main form:not(:has([type=password], [type=file]))")];

  const keyOf = (form) => `${PREFIX}${location.pathname}#${form.getAttribute("id") ?? forms.indexOf(form)}`;
  const allKeys = () => Object.keys(sessionStorage).filter((key) => key.startsWith(PREFIX));
  const stored = (key) => JSON.parse(sessionStorage.getItem(key));
  const isPost = (form) => form.getAttribute("method") === "post";
  const isTick = (field) => field.type === "checkbox" || field.type === "radio";
  const FIELD = ":is(input, select, textarea)[name]:not([name=csrfmiddlewaretoken])";
  const fieldsOf = (form) => [...form.elements].filter((field) => field.matches(FIELD));
  const nameOf = (field) => (isTick(field) ? `${field.name}=${field.value}` : field.name);
  const valuesOf = (form) => Object.fromEntries(fieldsOf(form).map((field) => [nameOf(field), isTick(field) ? field.checked : field.value]));

  function store(key, draft) {
    try {
      sessionStorage.setItem(key, JSON.stringify(draft));
    } catch {
      sessionStorage.removeItem(key); // too large to keep, and an older draft must not stand in for it
    }
  }

  // Sets the fields, and tells whether any that the user sees has changed.
  function fill(form, values) {
    let differs = false;
    for (const field of fieldsOf(form)) {
      const [value, property] = [values[nameOf(field)], isTick(field) ? "checked" : "value"];
      if (value === undefined || field[property] === value) continue;
      field[property] = value;
      if (field.type === "hidden") continue;
      differs = true;
      field.closest("details")?.setAttribute("open", "");
      field.dispatchEvent(new Event("change", { bubbles: true }));
    }
    return differs;
  }

  function keep(form) {
    const [key, served] = [keyOf(form), valuesOf(form)];
    const notice = document.getElementById("restored").content.firstElementChild.cloneNode(true);
    let [sent, resumes] = [false, false];
    // The browser would restore fields by their place, beside an answer to other inputs or onto other rows.
    form.setAttribute("autocomplete", "off");

    function discard() {
      fill(form, served);
      notice.remove();
    }
    notice.querySelector("button").addEventListener("click", discard);

    // A draft that was sent is still here only if no page has acknowledged it. The inputs of a form that only asks a
    // question are in the address, so Back shows those, beside their own answer.
    const draft = stored(key);
    const returned = draft?.address === address && arrival !== "navigate" && isPost(form);
    if (draft?.user === user && !posted && (draft.resumes || returned)) {
      if (fill(form, draft.values)) form.before(notice);
      sessionStorage.removeItem(key);
    }

    function save() {
      const values = valuesOf(form);
      const isTyped = JSON.stringify(values) !== JSON.stringify(served) || (isPost(form) && (posted || sent));
      if (isTyped && (isPost(form) || resumes)) store(key, { user, address, values, sent, resumes });
    }
    form.addEventListener("input", () => (sent = false));
    form.addEventListener("submit", () => {
      sent = true;
      save();
    });
    document.getElementById("language")?.addEventListener("submit", () => {
      [sent, resumes] = [false, true];
      save();
    });
    addEventListener("pagehide", () => sent || resumes || loggingOut || save());
    // From the back/forward cache a page comes as it was left.
    addEventListener("pageshow", ({ persisted }) => {
      if (!persisted) return;
      if (!isPost(form) || (sent && !stored(key)?.sent)) discard();
      [sent, resumes] = [false, false];
      if (stored(key)?.address === address) sessionStorage.removeItem(key);
    });
  }

  let loggingOut = false;
  document.getElementById("logout")?.addEventListener("submit", () => {
    loggingOut = true;
    allKeys().forEach((key) => sessionStorage.removeItem(key));
  });

  // This follows the pages' own scripts, which build some of the fields.
  addEventListener("DOMContentLoaded", () => {
    const afterLogin = document.querySelector("main [name=next]")?.value.split("?")[0];
    for (const key of allKeys()) {
      if (!user && key.startsWith(`${PREFIX}${afterLogin}#`)) store(key, { ...stored(key), sent: false, resumes: true });
      else if (acknowledges && stored(key).sent) sessionStorage.removeItem(key);
    }
    if (user) forms.forEach(keep);
  });
}
