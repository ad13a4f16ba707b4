#include "frontend/formats/jepsen/outcomes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/value_shape.h"
#include "frontend/formats/jepsen/workload.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {
namespace {

bool mentions(std::string_view error, std::initializer_list<std::string_view> words) {
  std::string letters;
  for (const char c : error.substr(0, kHeadBytes)) {
    if (is_letter(c)) letters += static_cast<char>(std::tolower(c));
  }
  return std::ranges::any_of(
      words, [&](std::string_view word) { return letters.find(word) != std::string::npos; });
}

bool sounds_indefinite(std::string_view error) {
  // A database that gives up waiting for a lock has rolled back, and a request that found no
  // connection was never sent.
  if (mentions(error,
               {"lockwait", "locktimeout", "connecttime", "connectionrefused", "connrefused"}))
    return false;
  return mentions(
      error,
      {"timeout",          "timedout",        "deadline",       "indefinite",    "indeterminate",
       "ambiguous",        "unknownoutcome",  "unknownresult",  "resultunknown", "connectionreset",
       "connectionclosed", "connectionlost",  "lostconnection", "connreset",     "connclosed",
       "socketclosed",     "brokenpipe",      "eofexception",   "noresponse",    "ioerror",
       "linkfailure",      "connectionerror", "connerror",      "disconnect",    "goneaway"});
}

}  // namespace

std::optional<Status> outcome_of(const Element& type) {
  if (spells(type, "invoke")) return std::nullopt;
  if (spells(type, "ok")) return Status::committed;
  if (spells(type, "fail")) return Status::aborted;
  if (spells(type, "info")) return Status::unknown;
  throw BadOperation(
      fmt::format("the :type is {}, not :invoke, :ok, :fail or :info", quoted(type)));
}

std::string_view denial_in(const Record& record) {
  const Element& answer = record[Field::value];
  if (answer.kind == Element::Kind::token && answer.text() == "false" &&
      (function_of_name(record[Field::f]) == Function::cas || is_lock_operation(record[Field::f])))
    return "value";
  for (auto [name, value] : record.others) {
    if (name.ends_with('?')) name.remove_suffix(1);
    const bool denies = value == "true" ? is_one_of(name, "aborted")
                        : value == "false"
                            ? is_one_of(name, "committed success succeeded ok")
                            : name != "time" && is_one_of(name, "status outcome") &&
                                  is_one_of(value, R"(:aborted "aborted" :failed "failed")");
    if (denies) return name;
  }
  return {};
}

bool is_bare_acknowledgement(const Element& value) {
  return spells(value, "ok") || (value.kind == Element::Kind::token && value.text() == "true");
}

bool failed_its_comparison(const Record& record) {
  const Element& value = record[Field::value];
  std::string_view error = value.kind == Element::Kind::keyword ? value.text() : "";
  for (const auto& [name, text] : record.others) {
    if (is_one_of(name, "error exception reason") && !is_one_of(text, "nil null")) error = text;
  }
  return error.empty() || (!sounds_indefinite(error) &&
                           mentions(error, {"precondition", "mismatch", "comparefail", "casfail",
                                            "testfail", "conditionfail", "conditionalcheck",
                                            "wrongvalue", "keynotfound", "keydoesnotexist"}));
}

std::string_view indefinite_error_in(const Record& record) {
  for (const auto& [name, value] : record.others) {
    if (is_one_of(name, "error exception reason") && sounds_indefinite(value)) return value;
  }
  // Old runs put the error in place of the :value.
  const Element& value = record[Field::value];
  return value.kind == Element::Kind::keyword && sounds_indefinite(value.text()) ? value.text()
                                                                                 : "";
}

}  // namespace isoproof::jepsen
