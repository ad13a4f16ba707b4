#include "frontend/formats/jepsen/text_lines.h"

#include <algorithm>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {

// Over the years: "INFO  jepsen.util - 0 ...", "INFO [date] jepsen worker 0 - jepsen.util 0 ..."
// and "date INFO [jepsen worker 0] jepsen.print: 0 ...".
std::optional<std::string_view> logged_message(std::string_view line) {
  std::size_t level = std::string_view::npos;
  for (const std::string_view word : {"INFO", "WARN", "ERROR", "DEBUG"})
    level = std::min(level, line.find(word));
  const std::size_t logger = line.find("jepsen.", level);
  if (logger == std::string_view::npos) return std::nullopt;
  Scanner in(line.substr(logger));
  in.take_while([](char c) { return !is_blank(c); });
  in.skip_blanks();
  if (in.take("- ") || in.take(": ")) in.skip_blanks();
  return in.rest();
}

bool starts_operation(std::string_view text) {
  const auto in_word = [](char c) { return !is_blank(c); };
  Scanner in(text);
  in.skip_blanks();
  const std::string_view process = in.take_while(in_word);
  in.skip_blanks();
  const std::string_view type = in.take_while(in_word);
  return !process.empty() && process[0] != '{' && !process.ends_with(":type") &&
         is_one_of(type, ":invoke :ok :fail :info");
}

}  // namespace isoproof::jepsen
