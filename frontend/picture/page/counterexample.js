// Adds the timeline, the record and the highlighting to a counterexample's article.

/**
 * @param {HTMLElement} article
 * @param {Counterexample} counterexample
 */
function counterexampleView(article, counterexample) {
  const copy = /** @type {HTMLElement} */ (article.cloneNode(true));
  all(copy, ".heading")[0].after(timelineOf(counterexample));
  all(copy, ".sentences")[0].before(
    html("p", {class: "aside"}, "Point at a sentence, or tab to it, to see what it speaks of."));
  // A wide graph shrinks to fit, but only as far as it stays legible.
  const [graph] = all(copy, ".graph svg");
  graph.style.minWidth = `${0.75 * Number(graph.getAttribute("width"))}px`;
  linkSentences(copy);
  return html("div", {}, copy, recordOf(counterexample));
}

/**
 * The culprits as the history has them, for looking them up in a database's own logs.
 * @param {Counterexample} counterexample
 */
function recordOf({culprits, rivals}) {
  const timed = culprits.some(member => member.start || member.end);
  const headings = ["Transaction", "Where", ...(timed ? ["Start", "End"] : []), "Operations"];
  const rows = culprits.map(member => {
    const operations = member.operations.flatMap(({exact = "", mark, failing}) =>
      [html("code", {class: failing ? "operation failing" : mark ? "operation" : "idle"}, exact),
       " "]);
    const hidden = member.operationCount - member.operations.length;
    const cells = [member.place, ...(timed ? [member.start, member.end] : [])];
    return html("tr", {},
      html("th", {scope: "row"}, member.name),
      ...cells.map(text => html("td", {}, text)),
      html("td", {}, ...operations, hidden > 0 ? `and ${withCommas(hidden)} more` : ""));
  });
  const tallies = rivals.map(({writers, reason, readers}) => html("tr", {class: "rivals"},
    html("td", {colspan: headings.length},
         `${writers}, ${reason}: not the source of the read in ${readers}`)));
  return html("details", {class: "record", open: "open"},
    html("summary", {}, "The culprits with their other operations, as recorded"),
    html("div", {class: "viewport"}, html("table", {},
      html("tr", {}, ...headings.map(text => html("th", {scope: "col"}, text))),
      ...rows, ...tallies)));
}
