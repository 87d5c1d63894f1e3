// Keeps a job's progress bar moving, and loads the page again when the job ends.
const panel = document.querySelector("[data-progress-url]");

async function poll(delay) {
  try {
    const response = await fetch(panel.dataset.progressUrl);
    // A redirect is the login page, and a 4xx a job that is gone: the page will say so.
    const isGone = response.redirected || (response.status >= 400 && response.status < 500);
    const state = isGone ? {} : await response.json();
    if (!state.busy) {
      location.reload();
      return;
    }
    if (state.stage) panel.querySelector("[data-stage]").textContent = state.stage;
    if (typeof state.share === "number") {
      panel.querySelector("progress").value = state.share;
      panel.querySelector("[data-percent]").textContent = `${Math.floor(state.share * 100)}%`;
    }
  } catch {
    // The server may be restarting; the job outlives it.
  }
  setTimeout(poll, delay, Math.min(delay * 1.5, 1000));
}

if (panel) poll(200);
