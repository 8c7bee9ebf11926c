// Shows the results on the search page, each with a few sentences of its section in the reader's units.
"use strict";

(() => {
  const [AT_ONCE, SNIPPET_LENGTH] = [20, 200];
  const MATH = /(\\\(.*?\\\))/;
  const mathjaxAddress = new URL("mathjax/tex-chtml.js", document.currentScript.src);
  let mathjax = null;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // The sentence that matches best, and those after it. A full stop inside a formula ends no sentence.
  function snippet(section, wanted) {
    const version = document.documentElement.dataset.units === "US" ? -1 : 0;
    let best = { score: -1, sentences: [] };
    for (const passage of section.passages.map((versions) => versions.at(version))) {
      const sentences = passage.split(/(?<=[.?!])(?<!\b\p{Lu}\.|\\\((?:(?!\\\)).)*) (?=\p{Lu})/u);
      sentences.forEach((sentence, index) => {
        const own = BookSearch.phrase(sentence);
        // An entry of the API is best described by its first sentence, unless another has the whole phrase.
        const words = section.name ? 0 : wanted.parts.filter((part) => own.includes(part)).length;
        const score = wanted.phrases.some((each) => own.includes(each)) ? wanted.parts.length + 1 : words;
        if (score > best.score) best = { score, sentences: sentences.slice(index) };
      });
    }
    const text = best.sentences.reduce((sum, next) => (sum.length < SNIPPET_LENGTH ? `${sum} ${next}` : sum), "");
    return text.trim().replace(/(?<![.?!)”])[,:;]?$/, (end, place) => (place ? " …" : ""));
  }

  function marked(text, parts) {
    const isWanted = (word) => parts.some((part) => BookSearch.phrase(word).includes(part));
    return text.split(MATH).flatMap((piece, n) => {
      if (n % 2) return element("span", { className: "math" }, piece);
      return piece.split(/([\p{L}\p{N}]+)/u).map((word, m) => (m % 2 && isWanted(word) ? element("mark", {}, word) : word));
    });
  }

  function result(section, wanted) {
    const title = marked(section.title ? `${section.page} › ${section.title}` : section.page, []);
    const context = element("p", { className: "context" }, ...marked(snippet(section, wanted), wanted.parts));
    return element("li", {}, element("a", { href: section.address }, ...title), context);
  }

  async function typeset(list) {
    if (!list.querySelector(".math")) return;
    mathjax ??= new Promise((resolve, reject) => {
      window.MathJax = { startup: { typeset: false }, options: { menuOptions: { settings: { inTabOrder: false } } } };
      document.head.append(element("script", { src: mathjaxAddress, onload: resolve, onerror: reject }));
    }).then(() => MathJax.startup.promise);
    await mathjax;
    await MathJax.typesetPromise([list]);
  }

  document.addEventListener("DOMContentLoaded", () => {
    const query = new URLSearchParams(location.search).get("q")?.trim();
    if (!query) return;
    for (const input of document.querySelectorAll("input[name=q]")) input.value = query;
    const { found, wordings } = BookSearch.search(query);
    const wanted = { phrases: wordings.map(BookSearch.phrase), parts: [...new Set(wordings.flatMap(BookSearch.parts))] };
    const summary = found.length
      ? `Found in ${found.length} ${found.length > 1 ? "sections" : "section"}.`
      : "No section has all of these words. Check the spelling, or use fewer words.";
    const list = element("ul", { className: "search" });
    const more = element("button", { className: "pbpd-more" }, "Show more results");
    let shown = AT_ONCE;

    async function show() {
      list.ariaBusy = "true";
      list.replaceChildren(...found.slice(0, shown).map((section) => result(section, wanted)));
      more.hidden = shown >= found.length;
      await typeset(list);
      list.ariaBusy = "false";
    }

    more.addEventListener("click", () => {
      shown += AT_ONCE;
      show();
      list.children[shown - AT_ONCE].firstChild.focus();
    });
    document.addEventListener("pbpd-units", show);
    document.getElementById("search-results").append(element("p", { role: "status" }, summary), list, more);
    show();
  });
})();
