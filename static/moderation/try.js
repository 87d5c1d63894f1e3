// Try a text. The server escapes the HTML that it sends for the marks and the result.

import { post, toast } from "./server.js";

const TYPING_PAUSE_MS = 120;

const trial = document.getElementById("trial");
const passage = document.getElementById("passage");
const marks = document.getElementById("marks");
const result = document.getElementById("result");
const { text: editor, policy, format } = trial.elements;
let latestCheck = 0;
let typingTimer;
let warnedOf;

async function check() {
  const thisCheck = ++latestCheck;
  const text = editor.value;
  try {
    const answer = await post(trial.action, { text, policy: policy.value, format: format.value });
    if (thisCheck !== latestCheck) return;
    marks.innerHTML = answer.marked;
    result.innerHTML = answer.result;
    result.classList.remove("stale");
  } catch (error) {
    if (thisCheck !== latestCheck) return;
    result.classList.add("stale");
    toast(error.message, { problem: true });
  }
}

/** Until the answer comes, keep the marks that lie before the edit, so that they do not flicker. */
function followTyping() {
  const text = editor.value;
  let kept = 0;
  const nodes = [];
  for (const node of marks.childNodes) {
    if (!text.startsWith(node.textContent, kept)) break;
    nodes.push(node);
    kept += node.textContent.length;
  }
  marks.replaceChildren(...nodes, text.slice(kept));
}

function selectedPassage() {
  return editor.value.slice(editor.selectionStart, editor.selectionEnd).trim();
}

function showSelection() {
  const text = selectedPassage();
  passage.querySelector("output").value = text;
  passage.querySelector("fieldset").disabled = !text;
}

async function addPassage(event) {
  event.preventDefault();
  const text = selectedPassage();
  const fields = Object.fromEntries(new FormData(passage, event.submitter));
  try {
    const answer = await post(passage.action, { ...fields, text, confirmed: text === warnedOf });
    warnedOf = answer.warning && text;
    toast(answer.warning ?? answer.message, { problem: Boolean(answer.warning) });
    if (answer.warning) return;
    editor.selectionStart = editor.selectionEnd;
    editor.focus({ preventScroll: true });
    showSelection();
    await check();
  } catch (error) {
    toast(error.message, { problem: true });
  }
}

editor.addEventListener("input", () => {
  latestCheck++;
  followTyping();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(check, TYPING_PAUSE_MS);
});
policy.addEventListener("change", check);
format.addEventListener("change", check);
// Back from editing a word in another tab.
window.addEventListener("focus", () => editor.value && check());

if (passage) {
  passage.addEventListener("submit", addPassage);
  for (const name of ["select", "input", "keyup", "pointerup"]) {
    editor.addEventListener(name, showSelection);
  }
  document.addEventListener("selectionchange", showSelection);
}
if (editor.value) {
  followTyping();
  check();
}
