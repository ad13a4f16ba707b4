#include "frontend/formats/loose_spelling.h"

#include <algorithm>
#include <cctype>

#include "frontend/formats/text/dates.h"
#include "frontend/formats/text/scanner.h"
#include "frontend/formats/text/words.h"
#include "support/text.h"

namespace isoproof {
namespace {

std::string_view without_quotes(std::string_view text) {
  text = trimmed(text);
  const bool is_quoted =
      text.size() > 1 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return is_quoted ? trimmed(text.substr(1, text.size() - 2)) : text;
}

// With a plus, the dollar of PostgreSQL's money, a leading point, Clojure's M or N, or commas
// between thousands.
std::optional<std::string> loose_number(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('$')) text.remove_prefix(1);
  if (text.ends_with('M') || text.ends_with('N')) text.remove_suffix(1);
  std::string digits(text);
  std::size_t end = std::min(digits.find('.'), digits.size());
  for (; end > 4 && digits[end - 4] == ','; end -= 4) digits.erase(end - 4, 1);
  const std::size_t first = digits.starts_with('-') ? 1 : 0;
  if (digits.size() > first + 1 && digits[first] == '.') digits.insert(first, 1, '0');
  return canonical_number(digits);
}

}  // namespace

std::string loose_key(const Datum& datum) {
  // No text has a line end in front, once it is trimmed and printable.
  if (datum.kind == Datum::Kind::null) return "\n";
  if (!datum.has_text()) return to_string(datum);
  const std::string_view text = without_quotes(datum.text());
  if (std::optional<std::string> number = loose_number(text)) return *std::move(number);
  KeptText kept;
  const bool may_be_json = text.starts_with('[') || text.starts_with('{');
  const std::optional<Datum> json = may_be_json ? parse_json_datum(text, kept) : std::nullopt;
  return printable(json ? json->text() : text);
}

std::string loose_value(const Datum& datum) {
  constexpr std::size_t kDayLength = std::string_view("2024-03-01").size();
  std::string form = loose_key(datum);
  if (!datum.has_text()) return form;
  if (const std::optional<bool> truth = find_truth(form)) return *truth ? "1" : "0";
  if (const std::optional<Date> date =
          parse_date(form.size() == kDayLength ? form + " 00:00" : form))
    return std::string("\n").append(std::to_string(date->nanoseconds));
  if (form.starts_with(':')) form.erase(0, 1);
  if (form.starts_with("\\x")) form[0] = '0';
  for (char& c : form) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return form;
}

}  // namespace isoproof
