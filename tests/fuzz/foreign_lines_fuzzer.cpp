#include "tests/fuzz/fuzz_format.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  isoproof::exercise_format("", {reinterpret_cast<const char*>(data), size},
                            {.skip_foreign_lines = true});
  return 0;
}
