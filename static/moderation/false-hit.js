// The dialog that turns a false hit into an allow phrase.

import { post, toast } from "./server.js";

const segmenter = Intl.Segmenter && new Intl.Segmenter("zh", { granularity: "word" });

/** The words that the hit lies in or, if it is a word itself, it and a neighbour. */
function offeredPhrase({ before, matched, after }) {
  const text = before + matched + after;
  const [start, end] = [before.length, before.length + matched.length];
  const words = [...(segmenter?.segment(text) ?? [])]
    .filter((part) => part.isWordLike)
    .map((part) => ({ start: part.index, end: part.index + part.segment.length }));
  const touched = words.filter((word) => word.end > start && word.start < end);
  let from = Math.min(start, ...touched.map((word) => word.start));
  let to = Math.max(end, ...touched.map((word) => word.end));
  if (from === start && to === end) {
    const next = words.find((word) => word.start >= end && !text.slice(end, word.start).trim());
    const previous = words.findLast((word) => word.end <= start && !text.slice(word.end, start).trim());
    // A lone character such as 的 says little: take the word after it too.
    const afterNext = next && words.find((word) => word.start === next.end);
    if (next) to = next.end - next.start === 1 && afterNext ? afterNext.end : next.end;
    else if (previous) from = previous.start;
  }
  return text.slice(from, to);
}

/** Returns the function that opens the dialog for a card. `fieldsOf` adds to the request. */
export function falseHitDialog(dialog, onDecided, fieldsOf = () => ({})) {
  const form = dialog.querySelector("form");
  const problem = dialog.querySelector("[role=alert]");
  const surroundings = dialog.querySelector("#surroundings");
  const { word, phrase, cancel } = form.elements;
  let card;
  let hits;

  function showHit() {
    const hit = hits[word.selectedIndex];
    const mark = document.createElement("mark");
    mark.textContent = hit.matched;
    surroundings.replaceChildren(hit.before, mark, hit.after);
    phrase.value = offeredPhrase(hit).replace(/\s+/g, " ");
    problem.hidden = true;
  }

  word.addEventListener("change", showHit);
  cancel.addEventListener("click", () => dialog.close());
  surroundings.addEventListener("pointerup", () => {
    phrase.value = getSelection().toString().trim() || phrase.value;
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { id, seen } = card.dataset;
    try {
      const fields = { review: id, seen, word: word.value, phrase: phrase.value };
      const answer = await post(form.action, { ...fields, ...fieldsOf(card) });
      dialog.close();
      onDecided(card, answer);
      toast(answer.message, { problem: answer.reviews[id]?.conflict });
    } catch (error) {
      problem.textContent = error.message;
      problem.hidden = false;
    }
  });

  return (chosen) => {
    hits = [...chosen.querySelectorAll("[data-word]")].map((chip) => chip.dataset);
    if (!hits.length) return;
    card = chosen;
    word.replaceChildren(...hits.map((hit) => new Option(hit.entry, hit.word)));
    word.parentElement.hidden = hits.length === 1;
    showHit();
    dialog.showModal();
  };
}
