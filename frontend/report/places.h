// Where an operation stands in its transaction, as saved results say it.
#pragma once

#include "model/history.h"
#include "support/json_writer.h"

namespace isoproof {

// "index", and for a read of a scan "row" or "absent", which tell it from the scan's others.
inline void write_place(JsonWriter& json, const History& history, OpId o) {
  const Operation& op = history.op(o);
  json.key("index").count(history.place_in_file(o));
  if (op.is_row()) json.key("row").count(index(o) - index(history.scan_of(o)) - 1);
  // As text, since a JSON library may round a number or reorder an object.
  if (op.is_absent()) json.key("absent").string(to_json(history.datum(op.key())));
}

}  // namespace isoproof
