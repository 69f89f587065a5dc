// The editor of a system's structure. Each edit of the rows is written as JSON into the form's hidden field.
{
  const KEYS = {
    rate: ["rate"],
    weibull: ["shape", "scale"],
    standby: ["rate", "working", "spares", "standby_rate"],
    series: [],
    parallel: [],
    k_of_n: ["k"],
  };
  const GROUPS = ["series", "parallel", "k_of_n"];
  const SIGNS = { count: "×", rate: "λ", shape: "b", scale: "a", k: "k", working: "m", spares: "s", standby_rate: "ν" };
  const AGE_UNITS = { km: ["km", 1], days: ["days", 1], h: ["days", 24], years: ["days", 1 / 365.25] };
  const MOST_LEVELS = 30;

  const stored = document.getElementById("id_structure");
  const tree = document.querySelector(".structure");
  const dialog = document.getElementById("fit");
  const field = (item, key) => item.firstElementChild.querySelector(`[data-key="${key}"]`);
  const list = (item) => item.lastElementChild;

  function typed(value) {
    if (typeof value !== "number") return value ?? "";
    const text = value > 0 && value < 1e-4 ? value.toExponential() : String(value);
    // A comma before three digits could be read as thousands.
    return document.documentElement.lang === "uk" && !/e|\.\d{3}$/.test(text) ? text.replace(".", ",") : text;
  }

  function show(item) {
    const kind = field(item, "type").value;
    const [isGroup, isRoot] = [GROUPS.includes(kind), item.parentElement === tree];
    const keys = [...KEYS[kind], ...(isRoot ? [] : ["count"])];
    for (const key in SIGNS) field(item, key).parentElement.hidden = !keys.includes(key);
    const offered = { element: isGroup, group: isGroup, fit: !isGroup && kind !== "standby", remove: !isRoot };
    for (const button of item.firstElementChild.querySelectorAll("button")) button.hidden = !offered[button.dataset.do];
    list(item).hidden = !isGroup;
  }

  function add(parent, given, level = 0) {
    const node = given instanceof Object ? given : {};
    const item = parent.appendChild(document.getElementById("part").content.firstElementChild.cloneNode(true));
    for (const key of ["name", ...Object.keys(SIGNS)]) field(item, key).value = typed(node[key]);
    for (const key in SIGNS) field(item, key).before(SIGNS[key]);
    field(item, "count").placeholder = "1";
    field(item, "standby_rate").placeholder = "0";
    field(item, "type").value = Object.hasOwn(KEYS, node.type) ? node.type : "shape" in node ? "weibull" : "rate";
    if (Array.isArray(node.parts) && level < MOST_LEVELS) node.parts.forEach((part) => add(list(item), part, level + 1));
    show(item);
    return item;
  }

  function read(item) {
    const kind = field(item, "type").value;
    const node = kind === "rate" || kind === "weibull" ? {} : { type: kind };
    for (const key of item.parentElement === tree ? ["name"] : ["name", "count"]) {
      if (field(item, key).value.trim()) node[key] = field(item, key).value.trim();
    }
    for (const key of KEYS[kind]) node[key] = field(item, key).value.trim();
    if (GROUPS.includes(kind)) node.parts = [...list(item).children].map(read);
    return node;
  }

  function markFault() {
    const [place, key] = tree.dataset.fault.split(":");
    const steps = place ? place.split(".") : [];
    const item = key && steps.reduce((each, step) => each && list(each).children[step - 1], tree.firstElementChild);
    if (!item) return;
    field(item, key).setAttribute("aria-invalid", "true");
    field(item, key).setAttribute("aria-describedby", "about_structure");
    item.firstElementChild.after(document.querySelector("#about_structure"));
    field(item, key).focus();
  }

  async function takeLaw(item) {
    const [fault, places] = [dialog.querySelector(".error"), document.getElementById("fit_places")];
    const isCount = /^[1-9]\d{0,2}$/.test(places.value.trim());
    fault.textContent = isCount ? "" : dialog.dataset.noCount;
    if (!isCount) return places.focus();
    const [scale, factor] = AGE_UNITS[document.getElementById("id_unit").value];
    const [model, component] = ["model", "component"].map((name) => document.getElementById(`fit_${name}`).value);
    const address = `${dialog.dataset.address}?${new URLSearchParams({ model, component, scale, law: "weibull", at: 0 })}`;
    const study = await fetch(address).then((answer) => answer.json()).catch(() => ({}));
    const notes = (study.notes ?? []).map((note) => note.message);
    const law = study.laws?.weibull?.parameters;
    if (!law?.shape?.value || !law?.scale?.value) {
      fault.textContent = [study.notes ? dialog.dataset.noFit : dialog.dataset.noAnswer, ...notes].join(" ");
      return;
    }
    const ofOne = factor * law.scale.value * Number(places.value) ** (1 / law.shape.value);
    field(item, "type").value = "weibull";
    field(item, "shape").value = typed(Number(law.shape.value.toPrecision(5)));
    field(item, "scale").value = typed(Number(ofOne.toPrecision(5)));
    field(item, "name").value ||= document.getElementById("fit_component").selectedOptions[0].text;
    show(item);
    write();
    Object.assign(document.getElementById("fit-notes"), { hidden: false, textContent: [dialog.dataset.taken, ...notes].join(" ") });
    dialog.close();
  }

  const actions = {
    element: (item) => field(add(list(item), {}), "name").focus(),
    group: (item) => field(add(list(item), { type: "parallel", parts: [{}, {}] }), "name").focus(),
    remove(item) {
      field(item.parentElement.closest("li"), "name").focus();
      item.remove();
    },
    fit(item) {
      const name = field(item, "name").value.toLowerCase();
      for (const option of document.getElementById("fit_component").options) {
        if (option.text.toLowerCase() === name) option.selected = true;
      }
      dialog.querySelector(".error").textContent = document.getElementById("fit_places").value = "";
      dialog.querySelector(".primary").onclick = () => takeLaw(item);
      dialog.showModal();
    },
  };

  function draw() {
    tree.replaceChildren();
    try {
      add(tree, JSON.parse(stored.value));
    } catch {
      add(tree, { type: "series", parts: [{}] });
    }
  }

  function write() {
    stored.value = JSON.stringify(read(tree.firstElementChild));
  }

  draw();
  markFault();
  stored.addEventListener("change", draw); // a draft was restored or discarded
  tree.addEventListener("input", write);
  tree.addEventListener("change", ({ target }) => {
    show(target.closest("li"));
    write();
  });
  tree.addEventListener("click", ({ target }) => {
    if (!target.dataset.do) return;
    actions[target.dataset.do](target.closest("li"));
    write();
  });
  stored.form.addEventListener("submit", write);
  dialog?.querySelector("[data-close]").addEventListener("click", () => dialog.close());
  dialog?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.matches("button")) return;
    event.preventDefault();
    dialog.querySelector(".primary").click();
  });
}
