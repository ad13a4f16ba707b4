// Ties sentences to pictures. A sentence's data-lights lists the data-mark of what it speaks of.

const MOST_REVEALED = 12;

/** @param {HTMLElement} sentence */
function marksOf(sentence) {
  return (sentence.dataset.lights || "").split(" ").filter(Boolean);
}

/**
 * A supposition stands for its whole case, which sets that case's arrows apart from the others.
 * @param {HTMLElement} sentence
 */
function withItsCase(sentence) {
  const next = sentence.nextElementSibling;
  return [sentence, ...(next && next.matches(".case") ? all(next, ".sentence") : [])];
}

/**
 * @param {HTMLElement} article
 * @param {HTMLElement | undefined} sentence
 */
function lightUp(article, sentence) {
  const marks = new Set(sentence ? withItsCase(sentence).flatMap(marksOf) : []);
  article.classList.toggle("lighting", marks.size > 0);
  for (const other of all(article, ".sentence")) other.classList.toggle("lit", other === sentence);
  for (const element of all(article, "[data-mark]")) {
    element.classList.toggle("lit", marks.has(element.dataset.mark || ""));
  }
  for (const viewport of all(article, "figure .viewport")) {
    // Where they do not all fit, the first wins.
    const lit = all(viewport, ".lit").slice(0, MOST_REVEALED);
    for (const element of lit.reverse()) reveal(viewport, element);
  }
}

/**
 * The other way round: shows which sentences speak of the thing under the pointer.
 * @param {HTMLElement[]} sentences
 * @param {EventTarget | null} target
 */
function echo(sentences, target) {
  const marked = target instanceof Element ? target.closest("[data-mark]") : null;
  const mark = marked ? marked.getAttribute("data-mark") : null;
  for (const sentence of sentences) {
    sentence.classList.toggle("echo", mark !== null && marksOf(sentence).includes(mark));
  }
}

/** @param {HTMLElement} article */
function linkSentences(article) {
  const sentences = all(article, ".sentence");
  // A sentence with the focus stays lit, so the pointer is free to scroll the pictures.
  const rest = () => lightUp(article, sentences.find(one => one === document.activeElement));
  sentences.forEach((sentence, place) => {
    sentence.addEventListener("mouseenter", () => lightUp(article, sentence));
    for (const type of ["mouseleave", "focus", "blur"]) sentence.addEventListener(type, rest);
    sentence.addEventListener("keydown", event => {
      if (event.key === "Escape") sentence.blur();
      const next = event.key === "ArrowDown" ? sentences[place + 1] :
                   event.key === "ArrowUp" ? sentences[place - 1] : undefined;
      if (!next) return;
      event.preventDefault();
      next.focus();
    });
  });
  for (const figure of all(article, "figure")) {
    figure.addEventListener("mouseover", event => echo(sentences, event.target));
    figure.addEventListener("mouseleave", () => echo(sentences, null));
  }
}
