// Telling an input's format, and why it has none.
#pragma once

#include "frontend/formats/format_table.h"
#include "frontend/formats/input/bytes.h"

namespace isoproof {

inline constexpr std::string_view kNoTransactions = "the history has no transactions";

struct Recognised {
  // Null if there is none.
  const Format* format;
  // Lies at the end of the Bytes that were given.
  std::string_view content;
};

// Decodes text, and so may replace the bytes. Throws an InputError for another checker's file.
Recognised recognise(Bytes& bytes, const ReadOptions& options);

// The same for a whole input, which loses its wrapper and, if asked, its foreign lines. Throws an
// InputError rather than return no format.
Recognised recognise_whole(Bytes& bytes, const ReadOptions& options,
                           std::vector<std::string>& warnings);

// Spares taking in gigabytes of something else.
HeadCheck head_check(const ReadOptions& options);

// Whether a file with this front goes to its reader as it is, and that reader loads the rest.
FrontTest is_enough_to_start;

}  // namespace isoproof
