#pragma once

#include <string_view>

#include "frontend/formats/input/bytes.h"

namespace isoproof {

// Whether `head` starts a gzip or zstd file.
bool is_compressed(std::string_view head);

struct Decompressed {
  Bytes bytes;
  // False if the compressed data stop early; `bytes` then hold what came before.
  bool complete = false;
  // What follows the compressed data and is not padding. gzip ignores it too, with a warning.
  std::size_t trailing_bytes = 0;
};

// Takes any number of gzip members or zstd frames.
Decompressed decompress(std::string_view packed, const ReadOptions& options,
                        const HeadCheck& check);

}  // namespace isoproof
