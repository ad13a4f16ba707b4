#include "frontend/formats/table/header.h"

#include <algorithm>

#include "frontend/formats/notation/notation.h"
#include "frontend/formats/table/columns.h"
#include "frontend/formats/table/rows.h"
#include "frontend/formats/table/verbs.h"

namespace isoproof {
namespace {

constexpr std::uint32_t kMaxTitleLines = 100;

bool next_row(Rows& rows) {
  try {
    return rows.next();
  } catch (const InputError&) {
    return false;
  }
}

bool names_columns(const Rows& rows, const ReadOptions& options) {
  std::size_t known = 0;
  std::size_t needed = 0;
  for (const std::string_view name : rows.cells()) {
    const std::optional<Naming> naming = find_column(name, options);
    if (!naming) continue;
    ++known;
    needed +=
        naming->column <= Column::value && naming->certainty != Naming::Certainty::vague ? 1 : 0;
  }
  // A title may use the same words, among many others.
  return known >= 3 && needed >= 1 && (rows.separator() != ' ' || 2 * known > rows.cells().size());
}

// `is_header(line, from_line_on, separator)`
template <typename IsHeader>
std::optional<HeaderPlace> first_header(std::string_view head, const IsHeader& is_header) {
  std::size_t offset = 0;
  for (std::uint32_t line = 1; offset < head.size() && line <= kMaxTitleLines; ++line) {
    const std::string_view text = head.substr(offset, head.find('\n', offset) - offset);
    const bool is_comment = text.starts_with('#') || text.starts_with("//");
    const bool may_be_header = !is_comment && !looks_like_notation(text);
    for (const char separator : {',', '\t', ';', '|', ' '}) {
      if (may_be_header && text.find(separator) != std::string_view::npos &&
          is_header(text, head.substr(offset), separator)) {
        return HeaderPlace{separator, offset, line};
      }
    }
    offset += text.size() + 1;
  }
  return std::nullopt;
}

// "(12 rows)", "2 rows in set (0.00 sec)", "Time: 0.3 ms" and the like.
bool is_footer(std::string_view line) {
  Scanner in(line);
  in.take('(');
  const bool has_count = !in.take_while(is_digit).empty();
  in.skip_blanks();
  const std::string_view word = in.take_while(is_letter);
  if (has_count) return is_one_of(word, "row rows record records");
  if (is_one_of(word, "mysql mariadb sqlite sql")) return in.peek() == '>' || in.take(" [");
  if (word == "COPY" || word == "SELECT") return in.take(' ') && in.short_integer() && in.at_end();
  if (is_one_of(word, "time elapsed")) return in.peek() == ':';
  return line == "Bye" || line.starts_with("Empty set") || line.starts_with("Query OK") ||
         line.starts_with("Run Time:") || line.starts_with("Completion time:") ||
         line.ends_with("=#") || line.ends_with("=>");
}

}  // namespace

std::optional<HeaderPlace> find_header(std::string_view head, const ReadOptions& options) {
  return first_header(head, [&](std::string_view line, std::string_view, char separator) {
    Rows rows(line, separator, 1);
    return next_row(rows) && names_columns(rows, options);
  });
}

std::optional<HeaderPlace> find_header_by_layout(std::string_view head) {
  return first_header(head, [](std::string_view, std::string_view rest, char separator) {
    Rows rows(rest, separator, 1);
    if (separator == ' ' || !next_row(rows) || is_decoration(rows)) return false;
    const std::size_t width = rows.cells().size();
    bool has_row = next_row(rows);
    while (has_row && is_decoration(rows)) has_row = next_row(rows);
    return has_row && width >= 3 && rows.cells().size() == width &&
           std::ranges::any_of(rows.cells(),
                               [](std::string_view cell) { return find_verb(cell).has_value(); });
  });
}

bool is_decoration(const Rows& row) {
  const std::vector<std::string_view>& cells = row.cells();
  const auto is_rule = [](std::string_view text) {
    return text.find_first_not_of("-+=:") == std::string_view::npos;
  };
  if (std::ranges::all_of(cells, is_rule)) return true;
  const std::string_view first = cells[0];
  if (first.starts_with("# ") || (first.starts_with('#') && cells.size() == 1)) return true;
  if (row.separator() != ' ') return is_footer(first);
  std::string line;
  for (const std::string_view cell : cells) line.append(cell).append(" ");
  return is_footer(trimmed(line));
}

std::optional<std::string> without_box_drawing(std::string_view text) {
  // U+2500 to U+257F are three bytes each.
  const auto is_drawn = [](std::string_view at) {
    return at.size() >= 3 && (at.starts_with("\xe2\x94") || at.starts_with("\xe2\x95"));
  };
  const std::string_view head = text.substr(0, kHeadBytes);
  const auto starts_line = [&](std::string_view corner) {
    const std::size_t at = head.find(corner);
    return at == 0 || (at != std::string_view::npos && head[at - 1] == '\n');
  };
  if (!starts_line("┌") && !starts_line("┏") && !starts_line("╭")) return std::nullopt;
  std::string plain;
  for (bool in_rule = false; !text.empty();) {
    const bool is_bar = text.starts_with("│") || text.starts_with("┃");
    if (plain.empty() || plain.back() == '\n') in_rule = is_drawn(text) && !is_bar;
    const bool is_replaced = is_bar || (in_rule && is_drawn(text));
    plain += is_replaced ? (is_bar ? '|' : '-') : text[0];
    text.remove_prefix(is_replaced ? 3 : 1);
  }
  return plain;
}

}  // namespace isoproof
