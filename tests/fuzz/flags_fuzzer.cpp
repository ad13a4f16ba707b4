// The small languages: a flag's value on the first line, and the history after it.
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/loose_spelling.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/dates.h"
#include "tests/fuzz/fuzz_format.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace isoproof;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const std::string_view word = bytes.substr(0, bytes.find('\n'));
  parse_date(word);
  loose_value(Datum::of(word));
  ReadOptions options{.clock_skew = parse_duration(word)};
  const auto attempt = [](const auto& take) {
    try {
      take();
    } catch (const InputError&) {
      // It is no value of this flag.
    }
  };
  attempt([&] { options.initial = JsonValue(word); });
  attempt([&] { add_column_names(word, options); });
  attempt([&] {
    jepsen::check_value_shape(word);
    options.value_shape = word;
  });
  if (options.initial &&
      JsonValue(to_json(options.initial->datum())).datum() != options.initial->datum()) {
    throw std::logic_error("a value's own spelling gives another value");
  }
  exercise_format("", bytes.substr(word.size()), options);
  return 0;
}
