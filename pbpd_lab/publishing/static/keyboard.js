// A formula, a table or a listing is a stop of the Tab key only while it is too wide for its box, so that the arrow keys scroll it.
"use strict";

(() => {
  const BOXES = "article :is(div.math, pre, .pbpd-table, .pst-scrollable-table-container, .pbpd-steps dd)";

  function markStops() {
    const boxes = [...document.querySelectorAll(BOXES)];
    const scrolls = boxes.map((box) => box.scrollWidth > box.clientWidth + 1);
    boxes.forEach((box, n) => (box.tabIndex = scrolls[n] ? 0 : -1));
  }

  // The article changes size with the window, and when its mathematics is typeset or something is unfolded.
  document.addEventListener("DOMContentLoaded", () => {
    new ResizeObserver(markStops).observe(document.querySelector("article.bd-article"));
    document.addEventListener("pbpd-units", markStops);
  });

  // The theme turns pages on the arrow keys, which would take away a reader who is moving a slider or scrolling.
  document.addEventListener(
    "keydown",
    (event) => {
      const usesArrows = event.target.closest?.(".pbpd, article [tabindex='0']");
      if (event.key.startsWith("Arrow") && usesArrows) event.stopPropagation();
    },
    true,
  );
})();
