// Finding a Jepsen history: by a file's first bytes, and in a run's folder.
#include <algorithm>
#include <string>
#include <system_error>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/record.h"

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

bool recognises_edn(std::string_view head) {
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

std::optional<std::filesystem::path> find_history_file(const std::filesystem::path& folder) {
  for (const char* const name : {"history.edn", "history.json"}) {
    for (const char* const compression : {"", ".gz", ".zst", ".zstd"}) {
      std::filesystem::path file = folder / (std::string(name) + compression);
      std::error_code error;
      if (std::filesystem::is_regular_file(file, error)) return file;
    }
  }
  return std::nullopt;
}

}  // namespace isoproof::jepsen
