// The deck in plan: its colouring, and the cut set that is chosen.
(() => {
  const deck = document.querySelector(".deck");
  if (!deck) return;

  function colourBy(name) {
    deck.dataset.colouring = name;
    for (const button of deck.querySelectorAll("[data-colour-by]")) {
      button.classList.toggle("active", button.dataset.colourBy === name);
      button.setAttribute("aria-pressed", button.dataset.colourBy === name);
    }
    for (const legend of deck.querySelectorAll("[data-legend]")) legend.hidden = legend.dataset.legend !== name;
  }

  // Choosing the chosen set again clears the choice.
  function choose(button) {
    const chosen = button.getAttribute("aria-pressed") === "true" ? null : button;
    for (const other of document.querySelectorAll(".cut-set")) other.setAttribute("aria-pressed", other === chosen);
    const members = chosen ? JSON.parse(chosen.dataset.members) : [];
    for (const shape of deck.querySelectorAll("[data-member]")) {
      const name = shape.dataset.member;
      const atLimit = name === chosen?.dataset.limit;
      shape.classList.toggle("chosen", members.includes(name));
      shape.classList.toggle("at-limit", atLimit);
      if (shape.tagName === "text") shape.textContent = atLimit ? `✕ ${name}` : name;
    }
    if (chosen) deck.querySelector("svg").scrollIntoView({ block: "nearest" });
  }

  document.addEventListener("click", (event) => {
    const colour = event.target.closest("[data-colour-by]");
    const cutSet = event.target.closest(".cut-set");
    if (colour) colourBy(colour.dataset.colourBy);
    if (cutSet) choose(cutSet);
  });
  colourBy(deck.dataset.colouring);
})();
