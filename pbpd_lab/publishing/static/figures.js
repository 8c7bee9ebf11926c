// Saves a figure as it now stands, with its sliders and its units. It lays out the panels as pictures.py does.
"use strict";

(() => {
  const [WIDTH, ZOOM] = [360, 3];

  function panelMarkup(panel, x, y) {
    const other = document.documentElement.dataset.units === "US" ? ".pbpd-si" : ".pbpd-us";
    const image = panel.querySelector(`img:not(${other})`);
    const bytes = Uint8Array.from(atob(image.src.split(",")[1]), (letter) => letter.charCodeAt(0));
    const svg = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "image/svg+xml").documentElement;
    svg.append(...(panel.querySelector(".pbpd-marks")?.cloneNode(true).childNodes ?? []));
    for (const hidden of svg.querySelectorAll(other)) hidden.remove();
    const height = Number(image.getAttribute("height"));
    for (const [name, value] of Object.entries({ x, y, width: WIDTH, height })) svg.setAttribute(name, value);
    return [new XMLSerializer().serializeToString(svg), height];
  }

  function joined(figure) {
    const panels = [...figure.querySelectorAll(".pbpd-panel")];
    let [content, top] = ["", 0];
    for (let start = 0; start < panels.length; start += 2) {
      const row = panels.slice(start, start + 2).map((panel, column) => panelMarkup(panel, column * WIDTH, top));
      content += row.map(([markup]) => markup).join("");
      top += Math.max(...row.map(([, height]) => height));
    }
    const width = WIDTH * Math.min(panels.length, 2);
    const size = `width="${width}" height="${top}"`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${top}">`;
    return `${svg}<rect ${size} fill="white"/>${content}</svg>`;
  }

  async function asPng(svg) {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    const canvas = new OffscreenCanvas(ZOOM * image.width, ZOOM * image.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob();
  }

  async function save(figure, format) {
    const svg = joined(figure);
    const file = format === "png" ? await asPng(svg) : new Blob([svg], { type: "image/svg+xml" });
    const number = figure.closest(".pbpd").querySelector(".pbpd-number")?.textContent.match(/\d+\.\d+/);
    saveFile(file, `figure${number ? `-${number[0]}` : ""}.${format}`);
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const figure of document.querySelectorAll(".pbpd-panels")) {
      const buttons = document.createElement("div");
      buttons.className = "pbpd-save";
      buttons.innerHTML = ["SVG", "PNG"]
        .map((name) => `<button value="${name.toLowerCase()}" aria-label="Save this figure as ${name}">${name}</button>`)
        .join("");
      buttons.prepend("Save as");
      buttons.addEventListener("click", (event) => event.target.value && save(figure, event.target.value));
      figure.after(buttons);
    }
  });
})();
