// The files in page/, which cmake/parts/picture.cmake compiles into the program.
#pragma once

#include <string_view>

namespace isoproof::picture {

struct Asset {
  std::string_view text;
  // In base 64, as a content security policy wants it.
  std::string_view sha256;
};

extern const Asset kStyle;
extern const Asset kScript;

}  // namespace isoproof::picture
