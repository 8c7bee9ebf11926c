// Saves this page's notebook, in the units that the page shows.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const link = document.querySelector("a.btn-notebook-button");
  if (!link) return;
  const inSI = link.getAttribute("href");
  link.removeAttribute("target");
  link.download = inSI.split("/").at(-1);
  link.ariaLabel = "Download this page as a notebook";

  function followUnits() {
    link.href = document.documentElement.dataset.units === "US" ? inSI.replace("_notebooks/", "_notebooks/US/") : inSI;
  }
  followUnits();
  document.addEventListener("pbpd-units", followUnits);

  // A page opened from disk may neither download nor read another file. It may run a script, which holds the same text.
  link.addEventListener("click", (event) => {
    if (location.protocol !== "file:") return;
    event.preventDefault();
    const script = document.createElement("script");
    script.src = `${link.href}.js`;
    script.onload = () => {
      saveFile(new Blob([script.notebook], { type: "application/x-ipynb+json" }), link.download);
      script.remove();
    };
    script.onerror = () => alert("The notebook is missing. Copy the book's whole folder, with _notebooks in it.");
    document.head.append(script);
  });
});
