#include "frontend/picture/witness_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "evidence/words/wording.h"
#include "frontend/picture/markup.h"
#include "frontend/report/vocabulary.h"
#include "kernel/replay.h"

namespace isoproof::picture {
namespace {

// For all windows together, roughly.
constexpr std::size_t kBytes = 1'500'000;
constexpr std::size_t kMostParts = 16;
constexpr std::size_t kMostOperationsInState = 100;
constexpr std::size_t kMostSessionNames = 4;
constexpr std::size_t kNameColumns = 80;
// Each execution costs a pass over the history. Up to so many operations, a pass takes no time to
// speak of, and all passes together should stay near the second figure.
constexpr std::size_t kQuickPass = 100'000;
constexpr std::size_t kAllPasses = 4'000'000;

IdRange<OpId> shown_operations(const History& history, TxnId t) {
  const IdRange<OpId> all = history.op_ids(t);
  return {all.first, std::min<std::uint32_t>(all.last, all.first + kMostOperationsInState)};
}

// An estimate, with the step's share of the tables of keys and producers.
std::size_t bytes_of_step(const History& history, TxnId t) {
  std::size_t bytes = 120 + 2 * show(history, t).size();
  for (const OpId o : shown_operations(history, t)) bytes += 50 + 2 * show(history, o).size();
  return bytes;
}

// Grows both ways from `centre` until the bytes are spent.
std::span<const TxnId> window_on(const History& history, std::span<const TxnId> order,
                                 std::size_t centre, std::size_t bytes) {
  std::size_t first = centre;
  std::size_t end = centre;
  for (std::size_t spent = 0; spent < bytes && end - first < order.size();) {
    const bool forwards = end < order.size() && (first == 0 || end - centre <= centre - first);
    spent += bytes_of_step(history, order[forwards ? end++ : --first]);
  }
  return order.subspan(first, end - first);
}

class WindowWriter {
 public:
  WindowWriter(JsonWriter& json, const Report& report, const Execution& execution,
               std::span<const SessionId> sessions)
      : json_(json),
        report_(report),
        history_(*report.history),
        sessions_(sessions),
        order_(execution.order),
        served_(sessions.begin(), sessions.end()),
        read_states_(read_states(history_, execution)) {}

  void write(std::optional<TxnId> around, std::size_t bytes) {
    const auto found = std::ranges::find(order_, around.value_or(kNone<TxnId>));
    const std::size_t centre = found == order_.end() ? 0 : found - order_.begin();
    const std::span<const TxnId> window = window_on(history_, order_, centre, bytes);
    const std::size_t skipped = window.data() - order_.data();
    json_.key("length").count(order_.size());
    json_.key("skipped").count(skipped);
    json_.key("opensAt").count(centre + 1);
    json_.key("outside").count(history_.transaction_count() - order_.size());
    write_sessions();
    json_.key("steps").array(window, [&](TxnId t) { json_.object([&] { write_step(t); }); });
    json_.key("keys").object([&] {
      for (const KeyId key : keys_)
        json_.key(std::to_string(index(key))).object([&] { write(key); });
    });
    json_.key("producers").object([&] {
      for (const StateIndex state : bounds_) {
        if (state == 0 || state > skipped) continue;
        json_.key(std::to_string(state)).string(show(history_, order_[state - 1]));
      }
    });
  }

 private:
  void write_sessions() {
    json_.key("sessionCount").count(sessions_.size());
    json_.key("sessions")
        .array(sessions_.first(std::min(sessions_.size(), kMostSessionNames)),
               [&](SessionId s) { json_.string(show(history_, s)); });
  }

  void write_step(TxnId t) {
    json_.key("name").string(show(history_, t));
    json_.key("place").string(clipped(place_of(report_, t), kNameColumns));
    json_.key("tested").boolean(served_.empty() || served_.contains(history_.session(t)));
    json_.key("operationCount").count(history_.op_ids(t).size());
    json_.key("operations").array(shown_operations(history_, t), [&](OpId o) { write(o); });
    // Over all the operations, shown or not.
    ReadStates complete{0, static_cast<StateIndex>(order_.size())};
    for (const OpId o : history_.op_ids(t)) {
      complete.first = std::max(complete.first, read_states_[o].first);
      complete.last = std::min(complete.last, read_states_[o].last);
    }
    json_.key("complete").array(std::array{complete.first, complete.last}, [&](StateIndex state) {
      json_.count(state);
    });
    bounds_.insert({complete.first, complete.last});
  }

  // A tuple, since there are many.
  void write(OpId o) {
    const Operation& op = history_.op(o);
    const ReadStates states = read_states_[o];
    const std::string written = op.is_read() ? "" : show(history_, op.value());
    json_.array(std::array{o}, [&](OpId) {
      json_.string(show(history_, o));
      json_.count(index(op.key()));
      json_.count(states.first);
      json_.count(states.last);
      json_.string(op.appends() ? fmt::format("+{}", written) : written);
    });
    keys_.insert(op.key());
    bounds_.insert({states.first, states.last, states.last + 1});
  }

  void write(KeyId key) {
    if (key == history_.scan_key()) return json_.key("initial").string("");
    const std::string exact = clipped(to_string(history_.datum(key)), kNameColumns);
    if (exact != show(history_, key)) json_.key("exact").string(exact);
    json_.key("initial").string(history_.is_list(key) ? show(history_, kEmptyList)
                                                      : show(history_, history_.initial(key)));
  }

  JsonWriter& json_;
  const Report& report_;
  const History& history_;
  std::span<const SessionId> sessions_;
  std::span<const TxnId> order_;
  std::set<SessionId> served_;
  IdVector<OpId, ReadStates> read_states_;
  // What the steps refer to.
  std::set<KeyId> keys_;
  std::set<StateIndex> bounds_;
};

}  // namespace

ShownExecutions::ShownExecutions(const Report& report, const PageOptions& options)
    : report_(report), options_(options) {
  std::vector<const Witness*> witnesses;
  for (const Finding& finding : report.findings) {
    const Witness* witness = finding.result.witness.get();
    if (witness != nullptr && std::ranges::count(witnesses, witness) == 0) {
      witnesses.push_back(witness);
    }
  }
  for (const Witness* witness : witnesses) {
    const std::size_t work = (report.history->operation_count() + 1) * witnesses.size();
    add(*witness, std::clamp<std::size_t>(kAllPasses / work, 1, kMostParts));
  }
}

bool ShownExecutions::Entry::operator==(const Entry& other) const {
  const auto agree = [](ReadChoice a, ReadChoice b) {
    return a.read == b.read && a.writer == b.writer;
  };
  return std::ranges::equal(sessions, other.sessions) &&
         execution->order == other.execution->order &&
         std::ranges::equal(execution->choices, other.execution->choices, agree);
}

void ShownExecutions::add(const Witness& witness, std::size_t most_parts) {
  std::vector<Entry> parts;
  parts.reserve(witness.parts.size());
  for (const Witness::Part& part : witness.parts) parts.push_back({&part.execution, part.sessions});
  if (parts.size() == 1) parts[0].sessions = {};
  if (options_.around) {
    const SessionId wanted = report_.history->session(*options_.around);
    std::stable_partition(parts.begin(), parts.end(), [&](const Entry& entry) {
      return std::ranges::count(entry.sessions, wanted) > 0;
    });
  }
  parts.resize(std::min(parts.size(), most_parts));
  for (const Entry& part : parts) {
    const auto same = std::find(entries_.begin(), entries_.end(), part);
    places_[&witness].push_back(same - entries_.begin());
    if (same == entries_.end()) entries_.push_back(part);
  }
}

std::vector<std::size_t> ShownExecutions::places_of(const Witness* witness) const {
  const auto found = places_.find(witness);
  return found == places_.end() ? std::vector<std::size_t>{} : found->second;
}

void ShownExecutions::write(JsonWriter& json) const {
  json.array(entries_, [&](const Entry& entry) {
    if (report_.history->operation_count() > kQuickPass && options_.deadline.expired()) {
      json.null();
      return;
    }
    json.object([&] {
      WindowWriter(json, report_, *entry.execution, entry.sessions)
          .write(options_.around, kBytes / entries_.size());
    });
  });
}

}  // namespace isoproof::picture
