// Small behaviours that markup asks for with data attributes, since the content policy forbids inline scripts.

function addFormsetRow(formset) {
  const total = formset.querySelector(`[name="${formset.dataset.formset}-TOTAL_FORMS"]`);
  const row = formset.querySelector("template").innerHTML.replaceAll("__prefix__", total.value);
  const body = formset.querySelector("tbody");
  body.insertAdjacentHTML("beforeend", row);
  total.value = Number(total.value) + 1;
  body.lastElementChild.querySelector("input:not([type=hidden]), select")?.focus();
}

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-add-row]")) addFormsetRow(event.target.closest("[data-formset]"));
  if (event.target.closest("[data-print]")) window.print();
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

let usingKeyboard = false;
document.addEventListener("keydown", () => { usingKeyboard = true; });
document.addEventListener("pointerdown", () => { usingKeyboard = false; });

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-auto-submit] select, [data-auto-submit] [type=checkbox]")) {
    // Arrow keys change a closed list at every press, so the keyboard submits with Enter or the button.
    if (!usingKeyboard) event.target.form.requestSubmit();
  }
});

// A table that scrolls sideways must be reachable by keyboard.
for (const box of document.querySelectorAll(".table-responsive")) {
  if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
}
document.querySelector(".tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
