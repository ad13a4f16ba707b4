// Users' text: made safe to show, and matched with what they may have meant.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace isoproof {

// Valid UTF-8 on one line: control characters, direction overrides and stray bytes become escapes.
std::string printable(std::string_view text);

// A JSON string, with its quotes. Stray bytes become the code points of the same number.
std::string json_string(std::string_view text);

void append_utf8(std::string& out, char32_t code);

std::string joined(std::span<const std::string> items, std::string_view separator = ", ");

// One argument for a shell, in quotes if it needs them.
std::string shell_word(std::string_view text);

// The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into
// the other. Letter case does not count.
std::size_t edit_distance(std::string_view a, std::string_view b);

// The one of `known` that `name` looks like a slip for, or nothing.
std::string_view likely_meant(std::string_view name, std::span<const std::string_view> known);

// A sentence, after a space, that suggests it or one that `name` is a part of. Else nothing.
std::string did_you_mean(std::string_view name, std::span<const std::string_view> known,
                         std::string_view prefix = {});

}  // namespace isoproof
