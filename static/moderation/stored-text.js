// A stored text's page.

import { falseHitDialog } from "./false-hit.js";

const card = document.getElementById("stored-text");
const button = card.querySelector("[data-false-hit]");
if (button) {
  const open = falseHitDialog(document.getElementById("false-hit"), () => location.reload());
  button.addEventListener("click", () => open(card));
}
// Enter in the note would press the first button.
card.querySelector(".note")?.addEventListener("keydown", (event) => {
  if (event.key === "Enter") event.preventDefault();
});
