// Ranks the sections of SEARCH_INDEX for a query. Stemmer and stopwords are Sphinx's, from language_data.js.
"use strict";

const BookSearch = (() => {
  const GREEK = {
    α: "alpha", β: "beta", γ: "gamma", δ: "delta", "∆": "delta", ε: "epsilon", η: "eta", θ: "theta", κ: "kappa",
    λ: "lambda", μ: "mu", ξ: "xi", ρ: "rho", σ: "sigma", φ: "phi", ψ: "psi", ω: "omega",
  };
  const SPELLINGS = new Map(Object.entries({
    spectra: "spectrum", analyses: "analysis", hystereses: "hysteresis", matrices: "matrix", moduli: "modulus",
    storey: "story", storeys: "story", centre: "center", centres: "center", varepsilon: "epsilon",
  }));
  const IGNORED = new Set([...stopwords, "an", "what", "how", "does"]);
  const MENTIONS_ONLY = /#exercises$|\/(api|bibliography)\.html/; // these name things that other sections explain
  const stemmer = new Stemmer();

  function cached(compute) {
    const known = new Map();
    return (text) => known.get(text) ?? known.set(text, compute(text)).get(text);
  }

  const american = (word) => word.replace(/iour/, "ior").replace(/(?<=\w{3})is(?=e[ds]?$|ing$|ation)/, "iz");
  const stem = cached((word) => stemmer.stemWord(SPELLINGS.get(word) ?? american(word)));

  // Case, accents, dashes and the ways to type a Greek or a Persian letter make no difference.
  function words(text) {
    const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "").replace(/ي/g, "ی").replace(/ك/g, "ک");
    const all = plain.replace(/[α-ω∆]/g, (letter) => ` ${GREEK[letter] ?? letter} `).match(/[\p{L}\p{N}]+/gu) ?? [];
    const kept = all.filter((word) => !IGNORED.has(word));
    return kept.length ? kept : all;
  }

  // A phrase is a string of stems with a space on each side of each, so that includes() finds only whole words.
  const phrase = (text) => ` ${words(text).map(stem).join(" ")} `;
  const count = (text, part) => text.split(part).length - 1;

  // "Push over" is the same name as "pushover". Loosely, "P-Δ" is the same as "P-Δ effect".
  const GENERIC = new Set(words("analysis curve effect method model procedure rule").map(stem));
  function spellings(text, loosely) {
    const own = words(text);
    while (loosely && own.length > 1 && GENERIC.has(stem(own.at(-1)))) own.pop();
    return [own.map(stem).join(""), stem(own.join(""))];
  }
  const [exact, loose] = [false, true].map((loosely) => cached((text) => spellings(text, loosely)));
  const sameName = (query, spelled) => (name) => spelled(name).some((spelling) => spelled(query).includes(spelling));

  const sections = SEARCH_INDEX.sections.map((section) => {
    const prose = section.passages.map((versions) => phrase(versions[0])).join("|");
    const others = phrase(`${section.words} ${section.passages.map((versions) => versions[1] ?? "").join(" ")}`);
    const heading = phrase((section.title || section.page).replace(/^[\d.]+ /, ""));
    return { section, prose, heading, all: `${heading}|${prose}|${others}` };
  });
  const meanLength = sections.reduce((sum, { prose }) => sum + prose.length, 0) / sections.length;

  function glossaryTerm(query) {
    const [exactly, loosely] = [sameName(query, exact), sameName(query, loose)];
    const find = (matches) => SEARCH_INDEX.glossary.find(({ names }) => matches(names));
    return find((names) => names.some(exactly)) ?? find(([main]) => loosely(main)) ?? find((names) => names.some(loosely));
  }

  const holders = cached((part) => new Set(sections.filter(({ all }) => all.includes(part))));
  const isInBook = (part) => holders(part).size > 0;
  // A word that the book does not have is taken as the start of one.
  const parts = (text) => words(text).map((word) => (isInBook(phrase(word)) ? phrase(word) : ` ${word}`));

  // Okapi BM25, with the whole phrase as one more word. It is zero unless the section has every word.
  function relevance(text) {
    // The halves of "P-delta" count only side by side.
    const compounds = text.split(/\s+/).filter((word) => words(word).length > 1).map(phrase).filter(isInBook);
    const needed = [...parts(text), ...compounds];
    const rarity = [...needed, phrase(text)].map((part) => {
      const { size } = holders(part);
      return [part, Math.log(1 + (sections.length - size + 0.5) / (size + 0.5))];
    });
    return (section) => {
      if (!needed.every((part) => holders(part).has(section))) return 0;
      const { prose, heading } = section;
      const damping = 1.2 * (0.25 + (0.75 * Math.max(prose.length, meanLength / 2)) / meanLength);
      return rarity.reduce((sum, [part, weight]) => {
        const frequency = count(prose, part) + 3 * count(heading, part) + 0.3 * holders(part).has(section);
        return sum + (weight * frequency) / (frequency + damping);
      }, 0);
    };
  }

  // Returns the sections that match, best first, and the wordings that they were matched with.
  function search(query) {
    if (!words(query).length) return { found: [], wordings: [] };
    const term = glossaryTerm(query);
    const wordings = term && !phrase(term.names[0]).includes(phrase(query)) ? [term.names[0], query] : [query];
    const [phrases, measures] = [wordings.map(phrase), wordings.map(relevance)];
    const isTerm = wordings.map((wording) => sameName(wording, loose));
    const identifier = query.trim().replace(/^\.|\(\)$/g, "");
    const isHeading = (heading) => phrases.some((each) => heading.includes(each));
    const isCode = /[_.]|[a-z][A-Z]/.test(query);

    // Each reason outranks all that follow it.
    const reasons = ({ section, heading }) => {
      const isNamed = `.${section.name}`.endsWith(`.${identifier}`);
      return [
        isCode && isNamed,
        section.address === term?.address,
        !section.title && isHeading(heading),
        section.terms.some((name) => isTerm.some((same) => same(name))),
        !section.name && isHeading(heading),
        isNamed,
      ];
    };
    const ranked = sections.map((each) => {
      const rank = reasons(each).reduce((sum, holds) => 2 * sum + holds, 0);
      const score = Math.max(...measures.map((measure) => measure(each)));
      return { section: each.section, rank, score: MENTIONS_ONLY.test(each.section.address) ? score / 2 : score };
    });
    const found = ranked.filter(({ rank, score }) => rank || score).sort((a, b) => b.rank - a.rank || b.score - a.score);
    return { found: found.map(({ section }) => section), wordings };
  }

  return { search, phrase, parts };
})();
