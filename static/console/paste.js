import { ask, sampleItems } from "./stored-texts.js";

const form = document.getElementById("paste");
const preview = document.getElementById("paste-preview");

function hitsOf(found) {
  document.getElementById("paste-scope").textContent = found.scope;
  if (!found.count) return found.searched ? "0" : "–";
  const details = document.createElement("details");
  const summary = document.createElement("summary");
  const list = document.createElement("ul");
  summary.textContent = found.count;
  list.className = "samples";
  list.append(...sampleItems(found.samples));
  details.append(summary, list);
  return details;
}

// A preview is of the words as they were: after an edit there must be a new one.
form.addEventListener("input", ({ target }) => preview?.contains(target) || preview?.remove());

if (preview?.dataset.previewUrl) {
  for (const cell of preview.querySelectorAll("[data-text]")) {
    if (!preview.isConnected) break;
    const { text, kind, match } = cell.dataset;
    const found = ask(preview.dataset.previewUrl, form, { text, kind, match });
    cell.append(await found.then(hitsOf, () => "?"));
  }
}
