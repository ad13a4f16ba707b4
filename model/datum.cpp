#include "model/datum.h"

#include <fmt/core.h>

#include "support/text.h"

namespace isoproof {

std::string to_string(const Datum& datum) {
  switch (datum.kind) {
    case Datum::Kind::integer:
      return std::to_string(static_cast<std::int64_t>(datum.bits()));
    case Datum::Kind::large_integer:
      return std::to_string(datum.bits());
    case Datum::Kind::text:
    case Datum::Kind::json:
      return std::string(datum.text());
    case Datum::Kind::version:
      return fmt::format("{:x}:{:x}", datum.version().writer, datum.version().write_id);
    case Datum::Kind::null:
      break;
  }
  return "null";
}

std::string to_json(const Datum& datum) {
  const bool quoted = datum.kind == Datum::Kind::text || datum.kind == Datum::Kind::version;
  return quoted ? json_string(to_string(datum)) : to_string(datum);
}

std::string json_array(std::span<const Datum> items) {
  std::string text = "[";
  for (const Datum& item : items) text.append(text.size() > 1 ? "," : "").append(to_json(item));
  return text + ']';
}

}  // namespace isoproof
