// Puts a box for each numeric answer under its exercise. The verdicts were worked out when the book was built.
// It reads an answer as typed.py does and judges it as verdicts.py does. One table of cases tests both.
"use strict";

const MARKS = ["−–—‐‑⁄٫٬،٪’′”″×✕·⋅∙", "-----/.',%''\"\"*****"];
const NUMERAL = String.raw`[.,]?\d(?:\d|[.,']\d| \d{3}(?!\d))*\.?`;
const ANSWER = new RegExp(
  String.raw`^([-+]?) ?(?:(\d+)[ -](?=\d+/))?(${NUMERAL})(?: ?/ ?(${NUMERAL}))?` +
    String.raw`(?: ?(?:e|[x*] ?10 ?\^) ?[({]?([-+]?\d{1,2})[)}]?)? ?(\D.*)?$`,
);
const FEET_AND_INCHES = /^(\d+) ?(?:ft|feet|foot|')[ -]?(\d+(?:\.\d+)?) ?(?:in\.?|inch|inches|"|'')$/;

function plainText(text, rewordings) {
  const translate = (marked) => [...marked].map((mark) => MARKS[1][MARKS[0].indexOf(mark)] ?? mark).join("");
  const spaced = text.replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, "^$&").replace(/[¼-¾⅐-⅞]/g, " $&");
  const plain = translate(translate(spaced).normalize("NFKC"))
    .replace(/[۰-۹٠-٩]/g, (digit) => digit.charCodeAt(0) % 16)
    .replace(/[\u200c-\u200f\u2060]/g, "")
    .toLowerCase()
    .replaceAll("**", "^")
    .replace(/\s+/g, " ")
    .trim();
  const reword = (words, [pattern, replacement]) =>
    words.replace(new RegExp(pattern, "g"), (...groups) => replacement.replace(/\\(\d)/g, (_, n) => groups[n]));
  return rewordings.reduce(reword, plain);
}

// What a numeral can mean: 1,994 is 1994, or perhaps 1.994. A lone point is always a decimal point.
function numeralValues(numeral) {
  const values = [];
  for (const [mark, separators] of [[".", "[, ']"], [",", "[. ']"]]) {
    const whole = String.raw`(?:\d*|[1-9]\d{0,2}(?:${separators}\d{3})+)`;
    if (new RegExp(String.raw`^${whole}(?:[${mark}]\d*)?$`).test(numeral)) {
      values.push(Number(numeral.replace(new RegExp(separators, "g"), "").replace(mark, ".")));
    }
  }
  return [...new Set(numeral.includes(",") ? values : values.slice(0, 1))];
}

// Each number that the text can mean, the likeliest first, and the words after it.
function readAnswer(text, rewordings) {
  const plain = text.length <= 100 ? plainText(text, rewordings) : "";
  const length = FEET_AND_INCHES.exec(plain);
  if (length) return [[Number(length[1]) + length[2] / 12], "ft"];
  const match = ANSWER.exec(plain);
  if (!match) return [[], ""];
  const [, sign, whole = "", top, bottom = "", exponent = 0, unit = ""] = match;
  const divisors = numeralValues(bottom || "1").filter(Boolean);
  const values = numeralValues(top).flatMap((over) => divisors.map((under) => Number(whole) + over / under));
  if (/[۰-۹]\/[۰-۹]/.test(text) && !whole && /^\d+$/.test(top + bottom)) values.push(Number(`${top}.${bottom}`));
  return [values.map((value) => value * Number(`${sign}1e${exponent}`)), unit];
}

// A unit is its size in SI, and its powers of length, mass and time.
function readUnit(text, known) {
  let [size, powers] = [1, [0, 0, 0]];
  const longestFirst = Object.keys(known).sort((one, other) => other.length - one.length);
  const factor = new RegExp(String.raw`^(${longestFirst.join("|")})(?:\^?([1-4])|\^(-[1-4]))?[-*. ()]*`);
  for (const [side, part] of text.split("/").entries()) {
    let rest = part.replace(/^[ ()]+|[ ()]+$/g, "");
    if (!rest) return null;
    while (rest) {
      const match = factor.exec(rest);
      if (!match || !known[match[1]]) return null;
      const [ownSize, ownPowers] = known[match[1]];
      const power = (match[2] ?? match[3] ?? 1) * (side ? -1 : 1);
      size *= ownSize ** power;
      powers = powers.map((total, n) => total + power * ownPowers[n]);
      rest = rest.slice(match[0].length);
    }
  }
  return [size, powers];
}

function compared(words, box, reading, scale) {
  for (const [value, within, text] of box.verdicts) {
    if (Math.abs(reading * scale - value) <= within * Math.abs(value) + 1e-12) return text;
  }
  const [exact, within] = box.verdicts[0];
  const rounded = [1 - 1e-9, 1 + 1e-9].map((nudge) => Number(((exact / scale) * nudge).toPrecision(2)));
  return within && rounded.some((twoDigits) => Math.abs(reading / twoDigits - 1) < 1e-9) ? words.coarse : words.wrong;
}

function judge(words, box, readings, [size, powers]) {
  const excess = powers.map((power, n) => power - box.unit[1][n]);
  const isMassForWeight = ["1,0,-2", "-1,0,2"].includes(excess.join()) && box.unit[1][1];
  if (excess.some(Boolean)) return isMassForWeight ? words.mass : box.wanted;
  const texts = readings.map((reading) => compared(words, box, reading, size / box.unit[0]));
  if (readings.length === 1) return texts[0];
  const index = Math.max(texts.indexOf(words.right), 0);
  if (index && Math.abs(readings[0] / readings[index] - 1000) < 1e-6) return words.comma;
  return `${texts[index]} Read as ${Number(readings[index].toPrecision(9))}.`;
}

// A unit that is typed counts, and not the one that is chosen.
function verdict({ words, rewordings, units }, box, text, choice) {
  const [readings, after] = readAnswer(text, rewordings);
  if (!readings.length) return words.unread;
  const written = after.replace(new RegExp(box.ending), "$1").trim();
  const unit = written ? readUnit(written, { ...units, ...box.ownUnits }) : box.choices[choice];
  if (unit) return judge(words, box, readings, unit);
  return box.unit[1][1] && /\btons?\b/.test(written) ? words.ton : `${words.unknown} ${box.wanted}`;
}

function answerForm(check, box) {
  const form = document.createElement("form");
  form.className = "pbpd pbpd-check";
  form.innerHTML = `<label><span>${box.label}</span><input type="text" autocomplete="off"></label>
    <select aria-label="Unit"></select><button>Check</button><output aria-live="polite"></output>`;
  const [input, select, , output] = form.elements;
  for (const unit of Object.keys(box.choices)) select.add(new Option(unit));
  // An answer that has been typed keeps its unit.
  const offer = () => input.value || (select.value = box.usual[document.documentElement.dataset.units] || select.value);
  document.addEventListener("pbpd-units", offer);
  offer();
  form.addEventListener("input", () => (output.textContent = ""));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    output.textContent = verdict(check, box, input.value, select.value);
    output.classList.toggle("right", output.textContent.startsWith(check.words.right));
  });
  return form;
}

document.addEventListener("DOMContentLoaded", () => {
  for (const answer of document.querySelectorAll(".solution .pbpd-answer")) {
    const link = answer.closest(".solution").querySelector(".admonition-title a");
    const exercise = document.getElementById(link.hash.slice(1));
    const check = JSON.parse(answer.dataset.check);
    exercise.append(...check.boxes.map((box) => answerForm(check, box)));
  }
});
