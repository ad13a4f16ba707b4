#include "frontend/formats/jepsen/other_workloads.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/value_shape.h"

namespace isoproof::jepsen {
namespace {

struct OtherWorkload {
  std::string_view name;
  // Those that give it away, between spaces.
  std::string_view functions;
  // Empty if none of our workloads can say the same.
  std::string_view way_forward;
};

constexpr std::string_view kAsSet =
    "Record each write as an :add, which makes it a set, and check strict-serializable";

constexpr auto kOtherWorkloads = std::to_array<OtherWorkload>({
    {"bank", "transfer",
     "Record the balances that each transfer read and wrote, as in [[:r 1 10] [:w 1 5] ...]"},
    {"counter", "decr decrement", "Record each increment as an :inc of 1 that returns its value"},
    {"queue", "enqueue dequeue drain", ""},
    {"stack", "push pop", ""},
    {"unique-ids", "generate", ""},
    {"echo", "echo", ""},
    {"kafka", "send poll subscribe assign crash commit-offsets list-committed-offsets", ""},
    {"watch", "watch final-watch", ""},
    {"upsert", "upsert", ""},
    {"dirty-read", "strong-read refresh",
     "Record each write as an :add and the final read as a :read, which makes it a set"},
    {"causal", "read-init", "Record each :read-init as a :read, and check causal with --initial 0"},
    {"comments", "", kAsSet},
    {"causal-reverse", "", kAsSet},
    {"sequential", "", "Record each subkey's write and read as a register's, and check sequential"},
    {"monotonic", "",
     "Record the maximum that each :add read and wrote, as in [[:r :x 4] [:w :x 5]]"},
    {"Adya G2", "",
     "Record each transaction's reads with its insert, as in [[:rp :true {}] [:insert :a 1]]"},
});

std::string_view bare_name(const Element& f) {
  return f.is_name() ? f.text().substr(f.text().starts_with(':') ? 1 : 0) : "";
}

template <typename Fits>
bool has_only(const Element& collection, const Fits& fits) {
  for (const Element& member : collection) {
    if (!fits(member)) return false;
  }
  return true;
}

}  // namespace

std::string way_forward_for(std::string_view workload) {
  for (const OtherWorkload& other : kOtherWorkloads) {
    if (other.name != workload) continue;
    return other.way_forward.empty()
               ? "Keep Jepsen's own checker for it."
               : fmt::format("{}, or keep Jepsen's own checker.", other.way_forward);
  }
  return {};
}

void refuse_workload(std::string_view evidence, std::string_view name) {
  throw BadOperation(
      fmt::format("{}, as in Jepsen's {} workload, which isoproof does not check. {}", evidence,
                  name, way_forward_for(name)));
}

void refuse_if_known_function(const Element& f) {
  for (const OtherWorkload& other : kOtherWorkloads) {
    if (is_one_of(bare_name(f), other.functions))
      refuse_workload(fmt::format("the function is {}", quoted(f)), other.name);
  }
}

void refuse_function(const Element& f, Workload own) {
  refuse_if_known_function(f);
  if (spells(f, "append")) {
    throw BadOperation(
        "an :append outside a transaction adds to a string, as in Porcupine's key-value model, "
        "which isoproof does not check. For a list, write [[:append key element]]");
  }
  if (is_add(f) || is_removal(f) || is_increment(f) || is_lock_operation(f) || spells(f, "txn") ||
      function_of_name(f)) {
    constexpr std::array<std::string_view, 4> kNames{"transactions or registers", "sets", "locks",
                                                     "increments"};
    throw BadOperation(fmt::format("the function {} has no place in a history of {}", quoted(f),
                                   kNames[static_cast<std::size_t>(own)]));
  }
  throw BadOperation(
      fmt::format("the operation has the unknown function {}, which isoproof does not check. It "
                  "takes histories "
                  "of transactions, registers, sets, locks, and increments that return their value",
                  quoted(f)));
}

void refuse_if_known_answer(const Element& answer) {
  const auto is_integer = [](const Element& each) { return each.kind == Element::Kind::integer; };
  const auto is_subkey = [](const Element& each) { return each.is_name() || each.is_nil(); };
  const auto refuse = [&](std::string_view what, std::string_view name) {
    refuse_workload(fmt::format("this read returns {}, {} (if that is one register's value, say "
                                "--value-shape)",
                                what, quoted(answer)),
                    name);
  };
  if (answer.is_pair() && answer[1].is_sequence() && has_only(answer[1], is_subkey))
    refuse("a key and its subkeys", "sequential");
  // A pair may as well be a key and a value.
  if (answer.is_pair() || !has_only(answer, is_integer)) return;
  if (answer.kind == Element::Kind::map) refuse("balances", "bank");
  refuse("many written values at once", "comments");
}

}  // namespace isoproof::jepsen
