import { ask, sampleItems } from "./stored-texts.js";

const TYPING_PAUSE_MS = 250;
const WATCHED_FIELDS = "text kind list expires_at match homophones initials distance".split(" ");
const panel = document.getElementById("word-preview");
const form = panel?.closest("form");
const part = (name) => panel.querySelector(`[data-part="${name}"]`);
let turn = 0;
let timer;

function show(state) {
  for (const element of panel.querySelectorAll("[data-state]")) {
    element.hidden = element.dataset.state !== state;
  }
}

function paragraphs(texts, className = "") {
  return texts
    .filter(Boolean)
    .map((textContent) => Object.assign(document.createElement("p"), { textContent, className }));
}

async function refresh() {
  const mine = ++turn;
  const match = form.elements.match.value;
  form.querySelector(".field-distance").hidden = match !== "combo";
  for (const row of form.querySelectorAll(".field-homophones, .field-initials")) {
    row.hidden = ["exact", "wildcard", "regex"].includes(match);
  }
  if (!form.elements.text.value.trim()) {
    part("warnings").replaceChildren();
    return show("empty");
  }
  const [advice, found] = await Promise.all(
    [panel.dataset.warningUrl, panel.dataset.previewUrl].map((url) =>
      url ? ask(url, form).catch(() => null) : null,
    ),
  );
  if (mine !== turn) return;
  const warnings = advice ? [advice.warning, ...advice.hints] : [];
  part("warnings").replaceChildren(...paragraphs(warnings, "callout warn"));
  if (!found) return show("failed");
  part("summary").replaceChildren(...paragraphs(found.summary));
  part("samples").replaceChildren(...sampleItems(found.samples));
  show("found");
}

if (panel) {
  for (const name of WATCHED_FIELDS) {
    form.elements[name].addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(refresh, TYPING_PAUSE_MS);
    });
  }
  refresh();
}
