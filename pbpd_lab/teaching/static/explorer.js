// Moves the explorers of the built book. Every frame is in the page already, so no kernel or network is needed.
"use strict";

async function startExplorer(explorer) {
  const bytes = Uint8Array.from(atob(explorer.dataset.frames), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { scraps, frames } = await new Response(stream).json();
  const controls = [...explorer.querySelectorAll(".pbpd-controls input, .pbpd-controls select")];
  const slots = explorer.querySelectorAll(".pbpd-marks, .pbpd-readout");
  const texts = controls.map((control) => JSON.parse(control.dataset.texts));

  function update() {
    let frame = 0;
    controls.forEach((control, n) => {
      const own = texts[n][document.documentElement.dataset.units ?? "SI"];
      frame = frame * own.length + Number(control.value);
      if (control.options) {
        own.forEach((text, index) => (control.options[index].text = text));
      } else {
        control.nextElementSibling.textContent = own[control.value];
        control.setAttribute("aria-valuetext", own[control.value]);
      }
    });
    frames[frame].forEach((indices, slot) => {
      slots[slot].innerHTML = indices.map((index) => scraps[index]).join("");
    });
  }

  explorer.addEventListener("input", update);
  document.addEventListener("pbpd-units", update);
  for (const player of explorer.querySelectorAll(".pbpd-player")) startPlayer(explorer, player, update);
  update();
  explorer.dataset.ready = "true";
}

// Nothing plays unasked. A reader who wants less motion gets a few stills, one each second.
function startPlayer(explorer, player, update) {
  const STILLS = 8;
  const [button, slider] = player.querySelectorAll("button, input");
  const last = Number(slider.max);
  let timer = null;
  let touched = false;

  function setPlaying(interval, stride) {
    clearInterval(timer);
    timer = interval ? setInterval(advance, interval, stride) : null;
    button.textContent = timer ? "Pause" : "Play";
    explorer.querySelector(".pbpd-readout").setAttribute("aria-live", timer ? "off" : "polite");
  }

  function advance(stride) {
    slider.value = Number(slider.value) + stride;
    update();
    if (Number(slider.value) === last) setPlaying(0);
  }

  button.addEventListener("click", () => {
    if (timer) return setPlaying(0);
    if (!touched || Number(slider.value) === last) slider.value = 0;
    touched = true;
    update();
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) setPlaying(1000, Math.ceil(last / STILLS));
    else setPlaying(1000 / button.dataset.rate, 1);
  });
  slider.addEventListener("input", () => {
    touched = true;
    setPlaying(0);
  });
  addEventListener("beforeprint", () => setPlaying(0));
}

document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".pbpd-explorer[data-frames]")) {
    startExplorer(explorer).catch(() => {
      explorer.querySelector(".pbpd-controls").textContent = "These controls need a browser from 2023 or later.";
    });
  }
});
