// The larger pieces of a report for people. Each is whole lines.
#pragma once

#include <string>

#include "frontend/report/ranking.h"
#include "frontend/report/render.h"

namespace isoproof {

struct TextPage {
  const Report& report;
  const RenderOptions& options;
  const Terminal& terminal;

  const History& history() const { return *report.history; }
  Length length() const { return options.verbose ? Length::whole : Length::abridged; }
};

// The transactions, and the argument that they cannot be ordered.
std::string counterexample_section(const TextPage& page, const Anomaly& anomaly);

// The order, the states, and the state that each transaction read.
std::string witness_section(const TextPage& page, const Result& result);

std::string statistics_section(const TextPage& page);

// `row(i)` for each i below `count`. Past `most`, and unless verbose, the middle gives way to a row
// that says how many `things` are left out.
template <typename MakeRow>
std::vector<Row> abridged_rows(const TextPage& page, std::size_t count, std::size_t most,
                               std::string_view things, const MakeRow& row) {
  const bool whole = page.options.verbose || count <= most;
  const std::size_t tail = most / 4;
  const std::size_t head = whole ? count : most - tail - 1;
  std::vector<Row> rows;
  for (std::size_t i = 0; i < head; ++i) rows.push_back(row(i));
  if (whole) return rows;
  std::string gap = "... ";
  gap.append(with_commas(count - head - tail)).append(" more ").append(things);
  rows.push_back({page.terminal.paint(Ink::dim, gap.append(" (--verbose shows all)"))});
  for (std::size_t i = count - tail; i < count; ++i) rows.push_back(row(i));
  return rows;
}

}  // namespace isoproof
