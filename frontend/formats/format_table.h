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
  // For --skip-foreign-lines: whether a record starts here. Null where a record is not a line, or
  // the reader skips lines itself.
  Recogniser* is_record = nullptr;
  bool has_initial_line = false;
  // Whether its reader can start on the front of a large file.
  bool reads_as_it_loads = false;
};

// Throws InputError, listing the formats, for a name that is not in the table.
const Format& find_format(std::string_view name);

// Null if the head is of no binary format.
const Format* recognise_binary(std::string_view head);
// Null if the head, already decoded, is of no text format.
const Format* recognise_text(std::string_view head, const ReadOptions& options = {});
// Null unless one format's `is_record` accepts the text.
const Format* format_of_record(std::string_view text);

}  // namespace isoproof
