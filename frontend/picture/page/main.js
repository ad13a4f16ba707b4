// Puts the page together. The address's fragment names the level whose evidence is shown.

/** @typedef {{data: PageData, articles: HTMLElement[]}} Page */

const VERDICTS = {
  holds: {sign: "✓", words: "holds"},
  violated: {sign: "✕", words: "is violated"},
  unknown: {sign: "?", words: "is undecided"},
};

/**
 * One of several views, with a menu to choose among them.
 * @param {string} label
 * @param {{group: string, name: string, view: () => Node}[]} choices
 */
function oneOf(label, choices) {
  const shown = html("div", {}, choices[0].view());
  if (choices.length === 1) return shown;
  const menu = html("select");
  for (const group of new Set(choices.map(choice => choice.group))) {
    const options = choices.flatMap((choice, value) =>
      choice.group === group ? [html("option", {value}, choice.name)] : []);
    menu.append(...(group ? [html("optgroup", {label: group}, ...options)] : options));
  }
  menu.addEventListener("change", () => shown.replaceChildren(choices[Number(menu.value)].view()));
  return html("div", {}, html("label", {class: "menu"}, label, menu), shown);
}

/**
 * @param {Page} page
 * @param {Level} level
 */
function violationOf({data, articles}, level) {
  const choices = level.counterexamples.map(place => {
    const counterexample = data.counterexamples[place];
    const names = counterexample.culprits.map(member => member.name);
    return {
      group: counterexample.title,
      name: names.slice(0, 6).join(", ") + (names.length > 6 ? ", …" : ""),
      view: () => counterexampleView(articles[place], counterexample),
    };
  });
  const label = counted(choices.length, "counterexample");
  const parts = choices.length > 0 ? [oneOf(label, choices)] : [];
  const hidden = level.counterexampleCount - choices.length;
  if (hidden <= 0) return parts;
  return [notice(`Left out to keep this page small: ${counted(hidden, "counterexample")}. ` +
                 "The output of --json lists all of them."), ...parts];
}

/**
 * @param {Page} page
 * @param {Level} level
 */
function witnessOf({data}, level) {
  if (level.executionCount === 0) return [];
  const choices = level.executions.flatMap(place => {
    const execution = data.executions[place];
    if (!execution) return [];
    return [{group: "", name: sessionsOf(execution), view: () => witnessView(execution)}];
  });
  if (choices.length === 0) return [notice("Time ran out before the witness could be drawn.")];
  const parts = [oneOf("Sessions have executions of their own. Show the one for", choices)];
  if (choices.length === level.executionCount) return parts;
  return [notice(`This page holds ${choices.length} of the ${withCommas(level.executionCount)} ` +
                 "executions that the sessions need. --json --witness lists them all."), ...parts];
}

/**
 * @param {Page} page
 * @param {Level} level
 */
function evidenceFor(page, level) {
  const {words} = VERDICTS[level.verdict];
  const heading = html("h2", {class: level.verdict}, `${level.name} ${words}`);
  // With one level, the page's headline has said it.
  heading.hidden = page.data.levels.length === 1;
  const meaning = html("p", {class: "meaning"}, `What this level means: ${level.meaning}.`);
  const parts = [heading, meaning];
  if (level.verdict === "violated") return [...parts, ...violationOf(page, level)];
  if (level.verdict === "holds") return [...parts, ...witnessOf(page, level)];
  return [...parts, notice(`No verdict was reached: ${level.reason}. ${level.remedy}`)];
}

function startPage() {
  /** @type {PageData} */
  const data = JSON.parse(all(document, "#page-data")[0].textContent || "");
  if (data.levels.length === 0) return;
  const page = {data, articles: all(document, "article")};
  const evidence = html("section", {class: "evidence"});
  all(document, "main")[0].replaceChildren(data.survey ? latticeOf(data.levels) : "", evidence);

  const show = () => {
    const level = data.levels.find(({name}) => `#${name}` === location.hash) ||
                  data.levels[data.opensWith];
    evidence.replaceChildren(...evidenceFor(page, level));
    for (const link of all(document, "a")) {
      link.setAttribute("aria-current", String(link.getAttribute("href") === `#${level.name}`));
    }
  };
  show();
  window.addEventListener("hashchange", () => {
    show();
    // The evidence for a level that was just chosen must not be out of sight.
    const below = evidence.getBoundingClientRect().top - 0.6 * window.innerHeight;
    if (below > 0) window.scrollBy(0, below);
  });
}

document.addEventListener("DOMContentLoaded", startPage);
