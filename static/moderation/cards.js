// One card of the queue, and the state of the texts on it. A flood's card has many.

const states = new WeakMap();
const readToEnd = new WeakSet();

const idsIn = (element) => element.dataset.ids.split(",");
const allIds = (card) => [card, ...card.querySelectorAll("[data-ids]")].flatMap(idsIn);
const stateOf = (card, id) => states.get(card)?.[id];
const untickedRows = (card) => [...card.querySelectorAll("[data-ids]:has(input:not(:checked))")];
const isFree = (state) => !state.seen && !state.held;

/** The card's texts, less those that were erased. */
export const textIds = (card) => allIds(card).filter((id) => !states.has(card) || stateOf(card, id));
export const isOpen = (card) => !card.dataset.seen && !card.ariaBusy && !("held" in card.dataset);
export const isTheirs = (card) => "theirs" in card.dataset;
export const checkbox = (card) => card.querySelector("header input");
export const noteField = (card) => card.querySelector(".note");

/** The texts that a decision on the card is about, and the decision that it would replace. */
export function target(card, { overrule = false } = {}) {
  const mayReplace = overrule || !isTheirs(card);
  const unticked = new Set(untickedRows(card).flatMap(idsIn));
  let ids = textIds(card).filter((id) => !unticked.has(id));
  if (states.has(card) && !overrule) {
    const own = ids.filter((id) => (card.dataset.seen ? stateOf(card, id).mine : !stateOf(card, id).seen));
    if (own.length) ids = own;
  }
  return { ids, seen: mayReplace ? card.dataset.seen : "" };
}

/** Takes the unticked copies off the card, and returns their ids. */
export function dropUnticked(card) {
  const unticked = untickedRows(card);
  for (const row of unticked) row.remove();
  return unticked.flatMap(idsIn);
}

/** Shows the server's word on the card's texts. Returns false if its first text was erased. */
export function update(card, reviews) {
  const lead = card.dataset.id;
  states.set(card, Object.fromEntries(allIds(card).map((id) => [id, reviews[id]])));
  if (!idsIn(card).some((id) => reviews[id])) return false;
  for (const row of card.querySelectorAll("[data-ids]")) {
    if (!idsIn(row).some((id) => reviews[id])) row.remove();
  }
  if (!reviews[lead]) card.querySelector(".sender")?.remove();
  card.dataset.id = textIds(card)[0];

  const all = textIds(card).map((id) => reviews[id]);
  const conflict = all.find((state) => state.conflict);
  const shown = all.find(isFree) ?? all.find((state) => !state.seen) ?? all.find((state) => state.mine) ?? conflict ?? all[0];
  const times = all.map((state) => state.seen ?? "").sort();
  const seen = shown.seen ? times.at(-1) : "";
  if (conflict || seen !== card.dataset.seen) card.classList.toggle("conflict", Boolean(conflict));
  Object.assign(card.dataset, { status: shown.status, seen });
  card.toggleAttribute("data-theirs", Boolean(shown.seen) && !shown.mine);
  card.toggleAttribute("data-held", shown.held);
  card.querySelector(".decision").innerHTML = shown.html;
  if (card.querySelector(".size")) card.querySelector(".size").textContent = all.length;
  if (checkbox(card) && !isFree(shown)) checkbox(card).checked = false;
  return true;
}

/** Whether the list of the copies' differences has been on the screen down to its end. */
export function hasBeenSeen(card) {
  const end = card.querySelector(".copies")?.getBoundingClientRect().bottom;
  if (end === undefined || (end > 0 && end <= innerHeight)) readToEnd.add(card);
  return readToEnd.has(card);
}
