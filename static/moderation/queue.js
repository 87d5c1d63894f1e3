// The review queue. The server escapes the HTML that it sends for cards and decisions.

import { falseHitDialog } from "./false-hit.js";
import { get, post, toast } from "./server.js";

const POLL_MS = 10_000;
const REFILL_BELOW = 8;
const DECIDED_CARDS_KEPT = 100;

const byId = (id) => document.getElementById(id);
const queue = byId("queue");
const filters = byId("filters");
const dialog = byId("false-hit");
const mayDecide = Boolean(dialog);
const isWaitingTab = queue.dataset.tab === "waiting";
const pageSize = Number(queue.dataset.pageSize);
let current;
let isLoading = false;
let hasMore = queue.children.length === pageSize;
let lastId = queue.lastElementChild?.dataset.id ?? "";

const cards = () => [...queue.children];
const isOpen = (card) => !card.dataset.seen && !card.ariaBusy;
const checkbox = (card) => card.querySelector("input");
const selectedCards = () => cards().filter((card) => isOpen(card) && checkbox(card)?.checked);

function moveTo(card, { scroll = true } = {}) {
  if (!card) return;
  current?.classList.remove("current");
  current = card;
  card.classList.add("current");
  if (!scroll) return;
  card.focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest" });
}

function moveToNextOpen() {
  const all = cards();
  const next = all.slice(Math.max(0, all.indexOf(current))).find(isOpen) ?? all.find(isOpen);
  if (next) return moveTo(next);
  // With nothing open, one key too many must not change the last decision.
  current?.classList.remove("current");
  current = undefined;
}

function refresh() {
  const open = cards().filter(isOpen);
  byId("queue-empty").hidden = hasMore || (isWaitingTab ? open : cards()).length > 0;
  byId("more").hidden = !hasMore;
  if (!mayDecide) return;
  const selected = selectedCards().length;
  byId("bulk-actions").hidden = !selected;
  byId("selected").textContent = selected;
  byId("select-all").checked = selected > 0 && selected === open.length;
}

/** `wrap` looks again from the start, for texts that were stored out of order. */
async function loadMore({ wrap = false } = {}) {
  if (isLoading) return;
  isLoading = true;
  try {
    const fields = { ...Object.fromEntries(new FormData(filters)), after: wrap ? "" : lastId };
    const answer = await get(queue.dataset.moreUrl, fields);
    const page = document.createElement("template");
    page.innerHTML = answer.cards;
    const loaded = [...page.content.children];
    const shown = new Set(cards().map((card) => card.dataset.id));
    hasMore = loaded.length === pageSize;
    lastId = loaded.at(-1)?.dataset.id ?? lastId;
    queue.append(...loaded.filter((card) => !shown.has(card.dataset.id)));
    byId("waiting").textContent = answer.waiting;
    if (!current && !dialog?.open) moveToNextOpen();
    refresh();
  } catch (error) {
    toast(error.message, { problem: true });
  } finally {
    isLoading = false;
  }
}

function showOutcome(decided, answer) {
  byId("waiting").textContent = answer.waiting;
  for (const card of decided) {
    const review = answer.reviews[card.dataset.id];
    if (!review) {
      card.remove();
      toast(queue.dataset.erased, { problem: true });
      continue;
    }
    Object.assign(card.dataset, { status: review.status, seen: review.seen });
    card.toggleAttribute("data-theirs", !review.mine);
    card.classList.toggle("conflict", review.conflict);
    card.querySelector(".decision").innerHTML = review.html;
    checkbox(card).checked = false;
    if (review.conflict) toast(queue.dataset.conflict, { problem: true });
  }
  if (!isWaitingTab) return;
  const done = cards().filter((card) => card.dataset.seen && card !== current);
  for (const card of done.slice(0, -DECIDED_CARDS_KEPT)) card.remove();
  if (hasMore && cards().filter(isOpen).length < REFILL_BELOW) loadMore();
}

/** Another moderator's decision is changed only by the button that says so, never by a key. */
async function decide(chosen, status, { overrule = false } = {}) {
  chosen = chosen.filter((card) => card && !card.ariaBusy && (overrule || !("theirs" in card.dataset)));
  if (!chosen.length) return;
  const ids = chosen.map((card) => card.dataset.id).join(",");
  const seen = chosen.length === 1 ? chosen[0].dataset.seen : "";
  const wereOpen = chosen.some(isOpen);
  for (const card of chosen) card.ariaBusy = "true";
  if (wereOpen) moveToNextOpen();
  try {
    showOutcome(chosen, await post(queue.dataset.decideUrl, { ids, status, seen }));
  } catch (error) {
    toast(error.message, { problem: true });
    moveTo(chosen[0]);
  }
  for (const card of chosen) card.ariaBusy = null;
  refresh();
}

const openFalseHit =
  mayDecide &&
  falseHitDialog(dialog, (card, answer) => {
    showOutcome([card], answer);
    moveToNextOpen();
    refresh();
  });

const keyTargets = () => (selectedCards().length ? selectedCards() : [current]);
const movingKeys = {
  j: () => moveTo(current ? current.nextElementSibling : queue.firstElementChild),
  k: () => moveTo(current ? current.previousElementSibling : queue.lastElementChild),
};
const decidingKeys = {
  a: () => decide(keyTargets(), "approved"),
  r: () => decide(keyTargets(), "rejected"),
  f: () => current && !("theirs" in current.dataset) && openFalseHit(current),
  x: () => current && isOpen(current) && checkbox(current).click(),
};

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || dialog?.open) return;
  if (event.target.matches("select, input:not([type=checkbox])")) return;
  const key = event.key.toLowerCase();
  // A key held down moves on, but must not decide text after text unread.
  const action = movingKeys[key] ?? (mayDecide && !event.repeat && decidingKeys[key]);
  if (!action) return;
  event.preventDefault();
  action();
});

queue.addEventListener("click", (event) => {
  const card = event.target.closest(".review-card");
  if (!card) return;
  moveTo(card, { scroll: false });
  const button = event.target.closest("button")?.dataset;
  if (button?.status) decide([card], button.status, { overrule: "overrule" in button });
  else if (button) openFalseHit(card);
  refresh();
});
byId("bulk-actions")?.addEventListener("click", (event) => {
  if (event.target.dataset.status) decide(selectedCards(), event.target.dataset.status);
});
byId("select-all")?.addEventListener("change", (event) => {
  for (const card of cards().filter(isOpen)) checkbox(card).checked = event.target.checked;
  refresh();
});
byId("more").addEventListener("click", () => loadMore());
filters.addEventListener("change", () => filters.submit());

if (isWaitingTab) {
  setInterval(() => {
    const open = cards().filter(isOpen).length;
    if (!document.hidden && open < REFILL_BELOW) loadMore({ wrap: !open });
  }, POLL_MS);
}
moveTo(queue.firstElementChild, { scroll: false });
refresh();
