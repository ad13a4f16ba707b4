#pragma once

#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

struct Format {
  FormatInfo info;
  // Other names for --format and --to, between spaces.
  std::string_view aliases;
  bool is_text;
  Recogniser* recognises;
  Reader* read;
  // Null for a folder.
  Writer* write;
};

// Throws InputError, listing the formats, for a name that is not in the table.
const Format& find_format(std::string_view name);

// Null if the head is of no binary format.
const Format* recognise_binary(std::string_view head);
// Null if the head, already decoded, is of no text format.
const Format* recognise_text(std::string_view head);

}  // namespace isoproof
