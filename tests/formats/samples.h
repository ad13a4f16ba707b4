#pragma once

#include <fstream>
#include <sstream>
#include <string>

#include "tests/fuzz/fuzz_format.h"

namespace isoproof::tests {

inline const std::string kSamples = ISOPROOF_SOURCE_DIR "/tests/formats/samples/";

inline std::string contents_of(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

inline std::string sample(const std::string& name) { return contents_of(kSamples + name); }

// The history in the notation, which is the shortest to compare with.
inline std::string reading_of(std::string_view bytes, const ReadOptions& options = {}) {
  return written(parse_history(bytes, options).history, "notation");
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

template <typename Action>
std::string error_from(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

inline std::string error_of(std::string_view bytes, const ReadOptions& options = {}) {
  return error_from([&] { parse_history(bytes, options); });
}

}  // namespace isoproof::tests

#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(isoproof::tests::contains, text, part)
