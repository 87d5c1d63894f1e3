// Makes each Copy button copy the element that it names.
async function copy(element) {
  getSelection().selectAllChildren(element);
  try {
    await navigator.clipboard.writeText(element.textContent);
    return true;
  } catch {
    // A page served over plain HTTP has no `navigator.clipboard`.
    return document.execCommand("copy");
  }
}

for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const isCopied = await copy(document.getElementById(button.dataset.copy));
    const status = button.parentElement.querySelector("[role=status]");
    status.textContent = isCopied ? button.dataset.copied : button.dataset.failed;
  });
}
