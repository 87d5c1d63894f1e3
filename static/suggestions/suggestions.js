"use strict";

document.getElementById("choose-all")?.addEventListener("change", (event) => {
  for (const box of document.querySelectorAll("input[name=chosen]")) {
    box.checked = event.target.checked;
  }
});

const source = document.getElementById("id_source");

function showUploadFields() {
  for (const name of ["file", "column", "encoding"]) {
    document.querySelector(`[data-field=${name}]`).hidden = source.value !== "upload";
  }
}

if (source) {
  source.addEventListener("change", showUploadFields);
  showUploadFields();
}
