// Talking to the server, and telling the moderator how it went.

const toastElement = document.getElementById("toast");
let toastTimer;

export function toast(message, { problem = false } = {}) {
  toastElement.textContent = message;
  toastElement.classList.toggle("problem", problem);
  toastElement.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toastElement.hidden = true), problem ? 8000 : 3000);
}

/** Resolves to the JSON answer, or rejects with an Error whose message is fit to show. */
async function ask(url, options) {
  const { offline, loggedOut } = toastElement.dataset;
  const response = await fetch(url, options).catch(() => null);
  if (response?.redirected || response?.status === 403) throw new Error(loggedOut);
  const answer = await response?.json().catch(() => null);
  if (!answer || !response.ok) throw new Error(answer?.error ?? offline);
  return answer;
}

export function get(url, fields) {
  return ask(`${url}?${new URLSearchParams(fields)}`);
}

const withToken = (fields) =>
  new URLSearchParams({ ...fields, csrfmiddlewaretoken: document.querySelector("[name=csrfmiddlewaretoken]").value });

export function post(url, fields) {
  return ask(url, { method: "POST", body: withToken(fields) });
}

/** Sends a request that outlives the page. There is no answer. */
export function postOnLeaving(url, fields) {
  navigator.sendBeacon(url, withToken(fields));
}
