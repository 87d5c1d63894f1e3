// The review queue. The server escapes the HTML that it sends for cards and decisions.

import { checkbox, dropUnticked, hasBeenSeen, isOpen, isTheirs, noteField, target, textIds, update } from "./cards.js";
import { falseHitDialog } from "./false-hit.js";
import { get, post, postOnLeaving, toast } from "./server.js";

const SYNC_MS = 3000;
const RENEW_MS = 20_000;
const LOOK_AGAIN_MS = 8000;
// A page left alone for this long stops renewing its claims.
const IDLE_MS = 3 * 60_000;
const REFILL_BELOW = 3;
const DECIDED_CARDS_KEPT = 100;
const MAX_SYNCED = 5000;

const byId = (id) => document.getElementById(id);
const queue = byId("queue");
const filters = byId("filters");
const dialog = byId("false-hit");
const mayDecide = Boolean(dialog);
const isWaitingTab = queue.dataset.tab === "waiting";
const isClaiming = "claiming" in queue.dataset;
const pageSize = Number(queue.dataset.pageSize);
const undoable = byId("undo")?.dataset.batch ? [{ ...byId("undo").dataset }] : [];
let current;
let lastCurrent;
let isLoading = false;
let isSyncing = false;
let hasMore = queue.children.length === pageSize;
let lastId = queue.lastElementChild?.dataset.id ?? "";
let activeAt = Date.now();
let loadedAt = 0;
let renewal = {};
let requests = Promise.resolve();

const cards = () => [...queue.children];
const openCards = () => cards().filter(isOpen);
const selectedCards = () => openCards().filter((card) => checkbox(card)?.checked);
const isAttended = () => !document.hidden && Date.now() - activeAt < IDLE_MS;
const complain = (error) => toast(error.message, { problem: true });

/** Runs requests one after another, so that a quick second key sees the outcome of the first. */
const inTurn = (request) => (requests = requests.then(request).catch(complain).then(refresh));

function moveTo(card, { scroll = true } = {}) {
  if (!card) return;
  current?.classList.remove("current");
  current = lastCurrent = card;
  card.classList.add("current");
  if (!scroll) return;
  card.focus({ preventScroll: true });
  card.scrollIntoView({ block: card.offsetHeight > innerHeight / 2 ? "start" : "nearest" });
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
  const open = openCards();
  cards().forEach(hasBeenSeen);
  byId("queue-empty").hidden = hasMore || (isClaiming ? open : cards()).length > 0;
  byId("more").hidden = !hasMore;
  if (!mayDecide) return;
  const selected = selectedCards();
  byId("bulk-actions").hidden = !selected.length;
  byId("selected").textContent = selected.flatMap(textIds).length;
  byId("select-all").checked = selected.length > 0 && selected.length === open.length;
  byId("undo").hidden = !undoable.length;
  byId("undo-label").textContent = undoable.at(-1)?.label ?? "";
}

function showCounts(answer) {
  byId("waiting").textContent = answer.waiting;
  if (!isClaiming) return;
  queue.dataset.asOf = answer.as_of;
  byId("colleagues").hidden = !answer.with_colleagues;
  byId("colleagues").querySelector("b").textContent = answer.with_colleagues;
}

async function loadMore() {
  if (isLoading) return;
  isLoading = true;
  try {
    // The server leaves out what is claimed, so such a queue needs no cursor.
    const fields = Object.fromEntries(new URLSearchParams(location.search));
    const answer = await get(queue.dataset.moreUrl, isClaiming ? fields : { ...fields, after: lastId });
    const page = document.createElement("template");
    page.innerHTML = answer.cards;
    const loaded = [...page.content.children];
    hasMore = loaded.length === pageSize;
    lastId = loaded.at(-1)?.dataset.id ?? lastId;
    const shown = new Set(cards().flatMap(textIds));
    queue.append(...loaded.filter((card) => !textIds(card).every((id) => shown.has(id))));
    showCounts(answer);
    if (!current && !dialog?.open) moveToNextOpen();
    refresh();
  } finally {
    isLoading = false;
    loadedAt = Date.now();
  }
}

function show(chosen, answer) {
  showCounts(answer);
  for (const card of chosen) {
    const exists = update(card, answer.reviews);
    if (exists && !(isClaiming && "held" in card.dataset && card !== current)) continue;
    if (card === current) {
      // No card takes its place under the cursor, or the next key would decide that one unread.
      current = undefined;
      toast(queue.dataset.erased, { problem: true });
    }
    card.remove();
  }
}

function tidyAndRefill() {
  if (!isWaitingTab) return;
  const done = cards().filter((card) => card.dataset.seen && card !== current);
  for (const card of done.slice(0, -DECIDED_CARDS_KEPT)) card.remove();
  if (hasMore && openCards().length < REFILL_BELOW) loadMore().catch(complain);
}

async function sendDecision(chosen, fields, overruled) {
  const targets = overruled ?? chosen.map((card) => target(card));
  const seen = targets.length === 1 ? targets[0].seen : "";
  const ids = targets.flatMap((each) => each.ids).join(",");
  const shown = chosen.flatMap(textIds).join(",");
  await showDecision(chosen, await post(queue.dataset.decideUrl, { ...fields, ids, seen, shown }));
}

async function showDecision(chosen, answer) {
  const release = chosen.flatMap(dropUnticked);
  show(chosen, answer);
  if (answer.undo) undoable.push(answer.undo);
  if (Object.values(answer.reviews).some((review) => review.conflict)) toast(queue.dataset.conflict, { problem: true });
  if (!release.length) return;
  hasMore = true;
  await post(queue.dataset.syncUrl, { release: release.join(",") });
}

/** Whether the cards may be decided now. If not, says why and moves to what must be read. */
function areReady(chosen, { overrule = false } = {}) {
  if (!chosen[0]) return false;
  // Another moderator's decision is changed only by the button that says so, never by a key.
  if (!overrule && chosen.some(isTheirs)) {
    toast(queue.dataset.conflict, { problem: true });
    moveToNextOpen();
    return false;
  }
  const unseen = chosen.find((card) => !hasBeenSeen(card));
  if (!unseen) return true;
  toast(queue.dataset.unseen);
  if (unseen === current && unseen.getBoundingClientRect().bottom > innerHeight) scrollBy(0, innerHeight * 0.7);
  else moveTo(unseen);
  return false;
}

function decide(chosen, status, { overrule = false, note } = {}) {
  if (!areReady(chosen, { overrule })) return;
  const fields = { status, note: note ?? noteField(chosen[0]).value };
  const overruled = overrule ? [target(chosen[0], { overrule })] : undefined;
  for (const card of chosen) card.ariaBusy = "true";
  moveToNextOpen();
  inTurn(async () => {
    for (const card of chosen) card.ariaBusy = "true";
    try {
      await sendDecision(chosen, fields, overruled);
    } catch (error) {
      moveTo(chosen[0]);
      throw error;
    } finally {
      for (const card of chosen) card.ariaBusy = null;
    }
    tidyAndRefill();
  });
}

function decideSelected(status) {
  if (!areReady(selectedCards())) return;
  decide(selectedCards(), status, { note: byId("bulk-note").value });
  byId("bulk-note").value = "";
}

function undo() {
  inTurn(async () => {
    if (!undoable.length) return;
    const answer = await post(queue.dataset.undoUrl, { batch: undoable.at(-1).batch });
    undoable.pop();
    toast(answer.message);
    const undone = cards().filter((card) => textIds(card).some((id) => answer.reviews[id]));
    await sync(undone);
    moveTo(undone[0]);
    if (isClaiming && !undone.length) await loadMore();
  });
}

/** Renews the claims, and shows what colleagues have done. */
async function sync(wanted = [...openCards(), ...cards().filter((card) => !isOpen(card)).reverse()]) {
  let room = MAX_SYNCED;
  const synced = wanted.filter((card) => (room -= textIds(card).length) >= 0);
  const fields = { shown: synced.flatMap(textIds).join(",") };
  const claims = {
    claim: synced.filter(isOpen).map(textIds).join(";"),
    in_use: [current, ...selectedCards()].filter(Boolean).map((card) => card.dataset.id).join(","),
  };
  // Renewing writes to the database, so it is left out while nothing has changed.
  const isDue = JSON.stringify(claims) !== renewal.claims || Date.now() - renewal.at > RENEW_MS;
  const renews = isClaiming && isAttended() && isDue;
  show(synced, await post(queue.dataset.syncUrl, renews ? { ...fields, ...claims } : fields));
  if (renews) renewal = { claims: JSON.stringify(claims), at: Date.now() };
}

function poll() {
  if (document.hidden || isSyncing) return;
  isSyncing = true;
  inTurn(async () => {
    try {
      await sync();
      const isShort = isClaiming ? isAttended() && openCards().length < REFILL_BELOW : isWaitingTab && !hasMore;
      if (isShort && Date.now() - loadedAt > LOOK_AGAIN_MS) loadMore().catch(() => {});
    } catch {
      // The next poll tries again, and a decision reports its own failure.
    }
    isSyncing = false;
  });
}

const showFalseHitDialog =
  mayDecide &&
  falseHitDialog(
    dialog,
    (card, answer) =>
      inTurn(async () => {
        await showDecision([card], answer);
        moveToNextOpen();
        tidyAndRefill();
      }),
    (card) => ({ copies: target(card).ids.join(","), shown: textIds(card).join(",") }),
  );
const openFalseHit = (card) => areReady([card]) && showFalseHitDialog(card);

function editNote(card) {
  noteField(card).hidden = false;
  noteField(card).focus();
}

const decideByKey = (status) => (selectedCards().length ? decideSelected(status) : decide([current], status));
const previous = () => (lastCurrent?.isConnected ? lastCurrent : queue.lastElementChild);
const movingKeys = {
  j: () => moveTo(current ? current.nextElementSibling : (openCards()[0] ?? queue.firstElementChild)),
  k: () => moveTo(current ? current.previousElementSibling : previous()),
};
const decidingKeys = {
  a: () => decideByKey("approved"),
  r: () => decideByKey("rejected"),
  f: () => openFalseHit(current),
  x: () => current && isOpen(current) && checkbox(current).click(),
  n: () => (selectedCards().length ? byId("bulk-note").focus() : current && editNote(current)),
  u: undo,
};

/** Enter gives the keys back to the queue, and saves a note on a decision already made. */
function leaveNote(event) {
  if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
  const card = event.target.closest(".review-card");
  event.target.blur();
  if (event.key === "Enter" && card?.dataset.seen && !isTheirs(card)) decide([card], card.dataset.status);
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || dialog?.open) return;
  if (event.target.matches(".note")) return leaveNote(event);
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
  const button = event.target.closest("button")?.dataset ?? {};
  if (button.status) decide([card], button.status, { overrule: "overrule" in button });
  else if ("note" in button) editNote(card);
  else if ("falseHit" in button) openFalseHit(card);
  refresh();
});
byId("bulk-actions")?.addEventListener("click", (event) => {
  if (event.target.dataset.status) decideSelected(event.target.dataset.status);
});
byId("select-all")?.addEventListener("change", (event) => {
  for (const card of openCards()) checkbox(card).checked = event.target.checked;
  refresh();
});
byId("undo")?.querySelector("button").addEventListener("click", undo);
byId("more").addEventListener("click", () => loadMore().catch(complain));
filters.addEventListener("change", (event) => event.target.matches("select") && filters.submit());

for (const name of ["keydown", "pointerdown", "pointermove", "wheel"]) {
  addEventListener(name, () => (activeAt = Date.now()), { passive: true });
}
addEventListener("scroll", () => cards().forEach(hasBeenSeen), { passive: true });
addEventListener("pagehide", () => {
  const release = openCards().flatMap(textIds).slice(0, MAX_SYNCED).join(",");
  if (isClaiming && release) postOnLeaving(queue.dataset.syncUrl, { release, as_of: queue.dataset.asOf });
});
document.addEventListener("visibilitychange", poll);
setInterval(poll, SYNC_MS);
moveTo(queue.firstElementChild, { scroll: false });
refresh();
