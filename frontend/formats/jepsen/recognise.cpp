// Telling a Jepsen history by a file's first bytes.
#include <algorithm>
#include <string>

#include "frontend/formats/jepsen/elle_report.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/record.h"
#include "frontend/formats/jepsen/text_lines.h"
#include "frontend/formats/text/json_scanner.h"

namespace isoproof::jepsen {
namespace {

constexpr std::string_view kBlank = " ,\t\r\n";

void skip_to(std::string_view& text, std::size_t place) {
  text.remove_prefix(std::min(place, text.size()));
}

void skip_blank_and_comments(std::string_view& text) {
  for (skip_to(text, text.find_first_not_of(kBlank)); text.starts_with(';');
       skip_to(text, text.find_first_not_of(kBlank))) {
    skip_to(text, text.find_first_of("\r\n"));
  }
}

// Whether `name`, in quotes, is followed by a colon somewhere.
bool has_json_field(std::string_view text, std::string_view name) {
  for (std::size_t at = 0; (at = text.find(':', at)) != std::string_view::npos; ++at) {
    const std::size_t close = text.substr(0, at).find_last_not_of(kBlank);
    if (close == std::string_view::npos || text[close] != '"') continue;
    const std::size_t first = text.substr(0, close).rfind('"') + 1;
    if (spells(text.substr(first, close - first), name)) return true;
  }
  return false;
}

}  // namespace

bool recognises_edn(std::string_view head) { return starts_edn_map(head) || is_elle_report(head); }

bool starts_edn_map(std::string_view head) {
  for (skip_blank_and_comments(head); !head.starts_with('{'); skip_blank_and_comments(head)) {
    if (head.starts_with("#_")) return true;
    if (head.starts_with('#')) {
      skip_to(head, head.find_first_of(" \t\r\n{[("));
    } else if (head.starts_with('[') || head.starts_with('(')) {
      skip_to(head, 1);
    } else {
      return false;
    }
  }
  skip_to(head, 1);
  skip_blank_and_comments(head);
  return head.starts_with(':') || head.starts_with("#_");
}

bool recognises_json(std::string_view head) {
  const std::size_t first = head.find_first_not_of(" \t\r\n[");
  if (first == std::string_view::npos || head[first] != '{') return false;
  if (has_json_field(head, "process")) return true;
  return has_json_field(head, "type") &&
         (has_json_field(head, "value") || has_json_field(head, "f"));
}

bool recognises_text(std::string_view head) {
  for (; !head.empty(); skip_to(head, std::min(head.find('\n'), head.size() - 1) + 1)) {
    const std::string_view line = head.substr(0, head.find('\n'));
    if (starts_operation(line) || logged_message(line)) return true;
  }
  return false;
}

bool is_edn_operation(std::string_view text) {
  const std::size_t type = text.find(":type ");
  if (!starts_edn_map(text) || type == std::string_view::npos) return false;
  skip_to(text, text.find_first_not_of(kBlank, type + 5));
  return is_one_of(text.substr(0, text.find_first_of(" ,}")), ":invoke :ok :fail :info");
}

bool is_json_operation(std::string_view text) {
  const JsonOutline outline = outline_json(text);
  return (outline.has("f") || outline.has("value")) &&
         std::ranges::any_of(outline.fields, [](const JsonOutline::Field& field) {
           return spells(field.name, "type") &&
                  is_one_of(field.text, "invoke ok fail info :invoke :ok :fail :info");
         });
}

bool is_binary_store(std::string_view head) {
  return head.starts_with(std::string_view("JEPSEN\0", 7));
}

}  // namespace isoproof::jepsen
