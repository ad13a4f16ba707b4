#include "frontend/formats/input/wrapper.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/format_table.h"
#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

struct WrapperField {
  std::string_view name;
  std::string_view value;
  std::uint32_t line;
};

bool lists_records(const WrapperField& field) {
  const JsonOutline first = outline_json(field.value.substr(0, kHeadBytes));
  if (first.arrays != 1 || first.fields.empty()) return false;
  // A transaction's own operations may be objects too.
  if (same_name(field.name, "ops") &&
      std::ranges::none_of(first.fields, [](const JsonOutline::Field& each) {
        return is_one_of(each.name, "txn txn_id tx tx_id xid transaction transaction_id process");
      })) {
    return false;
  }
  return format_of_record(field.value.substr(0, kHeadBytes)) != nullptr;
}

// Nothing unless the text is one object, which a crash may have cut within its last field.
std::vector<WrapperField> fields_of_only_object(std::string_view text, KeptText& kept) {
  std::vector<WrapperField> fields;
  JsonScanner json(text);
  json.keep_text_in(kept);
  if (!json.skip_to_content() || json.peek() != '{') return {};
  try {
    json.each_field("", [&](std::string_view name) {
      fields.push_back({name, json.rest(), json.line()});
      json.skip_value();
      fields.back().value.remove_suffix(json.rest().size());
    });
  } catch (const InputError&) {
    // If the last field has the records, their reader is the best to say what is wrong.
    const bool is_open = !fields.empty() && fields.back().value.end() == text.end();
    return is_open && lists_records(fields.back()) ? fields : std::vector<WrapperField>();
  }
  return json.skip_to_content() ? std::vector<WrapperField>() : fields;
}

}  // namespace

std::optional<Bytes> without_wrapper(std::string_view text, std::vector<std::string>& warnings) {
  KeptText kept;
  std::vector<WrapperField> fields = fields_of_only_object(text, kept);
  // As in {"history": {"transactions": [...]}}.
  if (fields.size() == 1 && fields[0].value.starts_with('{') &&
      !same_name(fields[0].name, "initial")) {
    const std::uint32_t lines_above = fields[0].line - 1;
    fields = fields_of_only_object(fields[0].value, kept);
    for (WrapperField& field : fields) field.line += lines_above;
  }
  const auto records = std::ranges::find_if(fields, lists_records);
  const auto marks_record = [&](const WrapperField& field) {
    return &field != &*records && is_one_of(field.name, "ops process");
  };
  if (records == fields.end() || std::ranges::any_of(fields, marks_record)) return std::nullopt;

  std::string front;
  for (const WrapperField& field : fields) {
    if (&field == &*records) continue;
    if (lists_records(field)) {
      refuse_line(field.line, fmt::format("both {} and {} hold a history; keep one",
                                          excerpt(records->name), excerpt(field.name)));
    }
    if (is_one_of(field.name, "initial initial_state init")) {
      if (format_of_record(records->value.substr(0, kHeadBytes))->info.is_jepsen) {
        refuse_line(
            field.line,
            "a Jepsen history has no initial state; give --initial in its place, or --excerpt");
      }
      front += fmt::format(R"({{"initial": {}}})", field.value);
    } else {
      constexpr std::string_view kKnown[] = {"initial"};
      warnings.push_back(unknown_name_warning(field.line, "field", field.name, kKnown));
    }
  }
  std::ranges::replace(front, '\n', ' ');
  Bytes bytes(front.append(records->line - 1, '\n'));
  bytes.append(records->value);
  return bytes;
}

}  // namespace isoproof
