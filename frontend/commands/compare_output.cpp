#include "frontend/commands/compare_output.h"

#include <fmt/core.h>

#include <sstream>

#include "evidence/words/explanation.h"
#include "evidence/words/wording.h"
#include "frontend/formats/formats.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

std::vector<std::string> native_lines(const History& history) {
  std::stringstream text;
  write_history(history, "jsonl", text);
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

void write_separator(JsonWriter& json, const Separator* separator) {
  if (separator == nullptr) return json.null();
  json.array(native_lines(separator->history), [&](const std::string& line) { json.raw(line); });
}

const Separator* pointer_to(const std::optional<Separator>& separator) {
  return separator ? &*separator : nullptr;
}

std::string headline(const std::string& first, const std::string& second,
                     const Comparison& comparison) {
  const std::string_view relation = comparison.relation();
  if (relation == "incomparable") return fmt::format("{} and {} are incomparable.", first, second);
  if (relation == "unknown") {
    return fmt::format("How {} compares with {} is unknown: {}.", first, second,
                       comparison.stopped);
  }
  return fmt::format("{} is {} {} {}, within the bounds below.", first, relation,
                     relation == "equivalent" ? "to" : "than", second);
}

std::string separator_text(const Guarantee& allower, const Guarantee& forbidder,
                           const Separator& separator, const Terminal& terminal) {
  const Explanation explanation = explain(separator.history, forbidder, separator.counterexample);
  const std::string title =
      fmt::format("The smallest history that {} allows and {} forbids ({}):", allower.name(),
                  forbidder.name(), explanation.anomaly);
  std::string text = fmt::format("\n{}\n", wrapped(title, terminal.width));
  for (const std::string& line : native_lines(separator.history)) text += "    " + line + "\n";
  text += "\n";
  for (const Sentence& sentence : explanation.sentences) {
    const std::size_t indent = 2 + 2 * std::size_t{sentence.depth};
    text += wrapped(sentence.text, terminal.width, std::string(indent, ' '), indent + 2);
  }
  return text;
}

// What the search found nothing of, how far it looked, and how to look further.
std::string bounds_text(const Guarantee& first, const Guarantee& second,
                        const Comparison& comparison) {
  std::string missing = "No history tells them apart";
  if (comparison.only_first || comparison.only_second) {
    missing = fmt::format("No history is allowed by {} alone",
                          (comparison.only_first ? second : first).name());
  }
  const Bounds& bounds = comparison.bounds;
  const Sensitivity a = sensitivity_of(first);
  const Sensitivity b = sensitivity_of(second);
  const bool waits =
      !bounds.overlapping_sessions && (a.times || b.times) && (a.sessions || b.sessions);
  return fmt::format(
      "{} among those of {}. {}The search was complete, and decided {}. `isoproof compare --help` "
      "tells how to go further.",
      missing, bounds.describe(),
      waits ? "Each transaction ends before the next of its session starts. " : "",
      counted(comparison.examined, "history", "histories"));
}

// As in "`a 0-9: w(x, 1)`", one transaction a line of a table's cell.
std::string cell_of(const History& history) {
  std::vector<std::string> lines;
  for (const TxnId t : history.transactions()) {
    std::vector<std::string> notes;
    if (history.names_session(t)) notes.emplace_back(history.name(history.session(t)));
    if (const auto start = history.start(t), end = history.end(t); start && end) {
      notes.push_back(fmt::format("{}-{}", *start, *end));
    }
    if (history.status(t) == Status::aborted) notes.emplace_back("aborted");
    if (history.status(t) == Status::unknown) notes.emplace_back("unknown");
    std::vector<std::string> words;
    if (!notes.empty()) words.push_back(joined(notes, " ") + ":");
    for (const OpId o : history.op_ids(t)) words.push_back(show(history, o));
    lines.push_back(fmt::format("`{}`", joined(words, " ")));
  }
  return joined(lines, "<br>");
}

}  // namespace

std::string comparison_text(const Guarantee& first, const Guarantee& second,
                            const Comparison& comparison, const Terminal& terminal) {
  std::string text = wrapped(
      terminal.paint(Ink::bold, headline(first.name(), second.name(), comparison)), terminal.width);
  if (comparison.only_first)
    text += separator_text(first, second, *comparison.only_first, terminal);
  if (comparison.only_second) {
    text += separator_text(second, first, *comparison.only_second, terminal);
  }
  if (comparison.stopped.empty() && !(comparison.only_first && comparison.only_second)) {
    text += '\n' + wrapped(bounds_text(first, second, comparison), terminal.width);
  }
  return text;
}

std::string theorem_text(std::size_t number, const Guarantee& first, const Guarantee& second,
                         const Comparison& comparison, const Terminal& terminal) {
  const std::string title =
      fmt::format("Theorem {}: {} = {}\n", number, first.name(), second.name());
  if (comparison.only_first || comparison.only_second) {
    return title + terminal.paint(Ink::bad, "  fails") + "\n\n" +
           comparison_text(first, second, comparison, terminal) + "\n";
  }
  if (!comparison.stopped.empty()) {
    return title + terminal.paint(Ink::unsure, "  unknown: ") + comparison.stopped + "\n";
  }
  const std::string outcome =
      fmt::format("{} on all histories of {} ({} decided)", terminal.paint(Ink::good, "holds"),
                  comparison.bounds.describe(), with_commas(comparison.examined));
  return title + wrapped(outcome, terminal.width, "  ", 2);
}

std::string comparison_json(const Guarantee& first, const Guarantee& second,
                            const Comparison& comparison) {
  JsonWriter json;
  json.object([&] {
    json.key("first").string(first.name());
    json.key("second").string(second.name());
    json.key("relation").string(comparison.relation());
    if (!comparison.stopped.empty()) json.key("reason").string(comparison.stopped);
    write_separator(json.key("only_first"), pointer_to(comparison.only_first));
    write_separator(json.key("only_second"), pointer_to(comparison.only_second));
    comparison.bounds.write(json.key("bounds"));
    json.key("histories").count(comparison.examined);
  });
  json.end_line();
  return std::move(json).text();
}

std::string lattice_markdown(const Lattice& lattice, const Bounds& bounds) {
  std::string graph = "```mermaid\ngraph TD\n";
  std::string table = "| Stronger | Weaker | Allowed by the weaker alone |\n|---|---|---|\n";
  for (const Lattice::Edge& edge : lattice.edges()) {
    const std::string_view stronger = info(edge.stronger).name;
    const std::string_view weaker = info(edge.weaker).name;
    graph += fmt::format("  {} --> {}\n", stronger, weaker);
    table += fmt::format("| {} | {} | {} |\n", stronger, weaker,
                         edge.separator != nullptr ? cell_of(edge.separator->history) : "nothing");
  }
  return fmt::format("{}\n{}```\n\n{}", wrapped("Bounds: " + bounds.describe() + ".", 100), graph,
                     table);
}

std::string lattice_json(const Lattice& lattice, const Bounds& bounds) {
  JsonWriter json;
  json.object([&] {
    bounds.write(json.key("bounds"));
    json.key("edges").array(lattice.edges(), [&](const Lattice::Edge& edge) {
      json.object([&] {
        json.key("stronger").string(info(edge.stronger).name);
        json.key("weaker").string(info(edge.weaker).name);
        write_separator(json.key("only_weaker"), edge.separator);
      });
    });
  });
  json.end_line();
  return std::move(json).text();
}

}  // namespace isoproof
