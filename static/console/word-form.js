import { ask, sampleItems } from "./stored-texts.js";

const TYPING_PAUSE_MS = 250;
const panel = document.getElementById("word-preview");
const form = panel?.closest("form");
const part = (name, within = panel) => within.querySelector(`[data-part="${name}"]`);
let turn = 0;
let timer;

function show(state) {
  for (const element of panel.querySelectorAll("[data-state]")) {
    element.hidden = element.dataset.state !== state;
  }
}

async function refresh() {
  const mine = ++turn;
  const match = form.elements.match.value;
  form.querySelector(".field-distance").hidden = match !== "combo";
  for (const row of form.querySelectorAll(".field-homophones, .field-initials")) {
    row.hidden = ["exact", "wildcard", "regex"].includes(match);
  }
  if (!form.elements.text.value.trim()) {
    part("warning").hidden = true;
    return show("empty");
  }
  const [advice, found] = await Promise.all(
    [panel.dataset.warningUrl, panel.dataset.previewUrl].map((url) =>
      url ? ask(url, form).catch(() => null) : null,
    ),
  );
  if (mine !== turn) return;
  part("warning").textContent = advice?.warning ?? "";
  part("warning").hidden = !advice?.warning;
  if (!found) return show("failed");
  for (const line of panel.querySelectorAll("[data-kind]")) {
    line.hidden = line.dataset.kind !== form.elements.kind.value;
    if (line.hidden) continue;
    part("count", line).textContent = found.count;
    part("searched", line).textContent = found.searched;
  }
  part("samples").replaceChildren(...sampleItems(found.samples));
  show("found");
}

if (panel) {
  for (const name of ["text", "kind", "match", "homophones", "initials", "distance"]) {
    form.elements[name].addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, TYPING_PAUSE_MS);
    });
  }
  refresh();
}
