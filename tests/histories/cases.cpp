#include "tests/histories/cases.h"

#include <fmt/core.h>

#include <fstream>
#include <sstream>
#include <stdexcept>

#include "frontend/formats/formats.h"

namespace isoproof::tests {
namespace {

std::string path_of(const std::string& file) { return ISOPROOF_SOURCE_DIR "/tests/cases/" + file; }

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> pieces;
  std::istringstream in(text);
  for (std::string piece; std::getline(in, piece, separator);) pieces.push_back(piece);
  return pieces;
}

std::vector<Case> read_named(const std::string& folder) {
  const auto rows = read_table(path_of(folder + "/expected.tsv"));
  std::vector<Case> cases;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const std::string& name = rows[row][0];
    cases.push_back(
        {name, read_history(path_of(fmt::format("{}/{}.jsonl", folder, name))).history, {}});
    for (std::size_t column = 1; column < rows[0].size(); ++column) {
      cases.back().labels.push_back(
          {parse_guarantee(rows[0][column]), rows[row][column] == "holds"});
    }
  }
  return cases;
}

// A line is {"lines":[...],"holds":{"level":true,...}}, without spaces.
Case parse_mined(const std::string& line, const std::string& name) {
  const std::string marker = R"(,"holds":{)";
  const std::size_t lines_start = line.find('[');
  const std::size_t lines_end = line.rfind(marker);
  Case mined{name, parse_history(line.substr(lines_start, lines_end - lines_start)).history, {}};
  for (const std::string& field : split(line.substr(lines_end + marker.size()), ',')) {
    const std::vector<std::string> pieces = split(field, '"');
    mined.labels.push_back({parse_guarantee(pieces.at(1)), pieces.at(2).starts_with(":true")});
  }
  return mined;
}

std::vector<Case> with_mined(std::vector<Case> cases, const std::string& file) {
  std::size_t number = 0;
  for (const auto& row : read_table(path_of(file)))
    cases.push_back(parse_mined(row.at(0), file + ":" + std::to_string(++number)));
  return cases;
}

}  // namespace

std::vector<std::vector<std::string>> read_table(const std::string& path) {
  std::ifstream in(path);
  if (!in) throw std::runtime_error("cannot read " + path);
  std::vector<std::vector<std::string>> rows;
  for (std::string line; std::getline(in, line);) rows.push_back(split(line, '\t'));
  return rows;
}

const std::vector<Case>& classic_cases() {
  static const std::vector<Case> cases = read_named("classic");
  return cases;
}

const std::vector<Case>& all_cases() {
  static const std::vector<Case> cases = with_mined(classic_cases(), "mined.jsonl");
  return cases;
}

const std::vector<Case>& scan_cases() {
  static const std::vector<Case> cases = with_mined(read_named("phantoms"), "scans.jsonl");
  return cases;
}

const History& classic(const std::string& name) {
  for (const Case& known : classic_cases()) {
    if (known.name == name) return known.history;
  }
  throw std::runtime_error("no classic case is called " + name);
}

}  // namespace isoproof::tests
