#pragma once

#include <string>
#include <string_view>

#include "frontend/formats/formats.h"
#include "support/errors.h"

namespace isoproof::testing {

inline std::string operation_text(const History& history, const Operation& op) {
  std::string text = op.is_read() ? "r(" : op.writes_register() ? "w(" : "a(";
  text += to_string(history.datum(op.key())) + ',';
  if (!op.reads_list()) return text + to_string(history.datum(op.value())) + ')';
  text += '[';
  for (const ValueId element : history.elements(op.list())) {
    text += (text.ends_with('[') ? "" : " ") + to_string(history.datum(element));
  }
  return text + "])";
}

// As in "3 p0 ok 1-3 w(x,1); 4 - info 2- a(y,7)": name, session, outcome, times and operations.
inline std::string describe(const History& history) {
  const auto time = [](std::optional<Time> at) { return at ? std::to_string(*at) : ""; };
  std::string text;
  for (const TxnId t : history.transactions()) {
    text += (text.empty() ? "" : "; ") + std::string(history.name(t));
    text += history.names_session(t) ? " p" + std::string(history.name(history.session(t))) : " -";
    const Status status = history.status(t);
    text += status == Status::committed ? " ok " : status == Status::aborted ? " fail " : " info ";
    text += time(history.start(t)) + '-' + time(history.end(t));
    for (const Operation& op : history.ops(t)) text += ' ' + operation_text(history, op);
  }
  return text;
}

// The history's description, or the error.
inline std::string outcome(std::string_view text, const ReadOptions& options = {}) {
  try {
    return describe(parse_history(text, options).history);
  } catch (const InputError& error) {
    return std::string("error: ") + error.what();
  }
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace isoproof::testing
