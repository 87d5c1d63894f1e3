// Asking the server what an unsaved word would do.

export async function ask(url, form, overrides = {}) {
  const body = new FormData(form);
  body.delete("words");
  for (const [name, value] of Object.entries(overrides)) body.set(name, value);
  const response = await fetch(url, { method: "POST", body });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.json();
}

export function sampleItems(samples) {
  return samples.map(({ before, matched, after }) => {
    const item = document.createElement("li");
    const mark = document.createElement("mark");
    item.className = "user-text";
    mark.textContent = matched;
    item.append(before, mark, after);
    return item;
  });
}
