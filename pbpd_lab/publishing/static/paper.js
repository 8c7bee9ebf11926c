// Prepares a page for printing: light colors, results unfolded, and nothing wider than the paper.
"use strict";

// Reduces each table and formula that is wider than its box. It needs the layout of the paper, not that of the screen.
function fitToPaper() {
  const boxes = [...document.querySelectorAll("div.math, .pbpd-table, .pst-scrollable-table-container, .pbpd-steps dd")];
  for (const box of boxes) box.style.removeProperty("--pbpd-scale");
  // Text does not shrink in exact proportion, so what was reduced is measured again.
  for (let round = 0, wide = boxes; round < 4 && wide.length; round++) {
    wide = wide.filter((box) => box.scrollWidth > box.clientWidth + 1);
    const scales = wide.map((box) => ((box.style.getPropertyValue("--pbpd-scale") || 0.99) * box.clientWidth) / box.scrollWidth);
    wide.forEach((box, n) => box.style.setProperty("--pbpd-scale", scales[n]));
  }
}

(() => {
  const [root, printing] = [document.documentElement, matchMedia("print")];
  let onScreen = null;

  function prepare() {
    if (onScreen) return;
    onScreen = { theme: root.dataset.theme, folded: document.querySelectorAll(".pbpd details:not([open])") };
    root.dataset.theme = "light";
    for (const details of onScreen.folded) details.open = true;
  }

  function restore() {
    if (!onScreen) return;
    root.dataset.theme = onScreen.theme;
    for (const details of onScreen.folded) details.open = false;
    onScreen = null;
  }

  const fit = () => printing.matches && fitToPaper();
  addEventListener("beforeprint", prepare);
  addEventListener("afterprint", restore);
  printing.addEventListener("change", () => (printing.matches ? prepare() : restore()));
  printing.addEventListener("change", fit);
  addEventListener("resize", fit);
  document.addEventListener("pbpd-units", fit);
})();
