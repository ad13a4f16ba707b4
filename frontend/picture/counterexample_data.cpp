#include "frontend/picture/counterexample_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/picture/markup.h"
#include "frontend/picture/neighbourhood.h"
#include "frontend/picture/rival_tally.h"
#include "frontend/report/vocabulary.h"
#include "support/sorted.h"

namespace isoproof::picture {
namespace {

// Of one culprit: so many that matter, and so many others.
constexpr std::size_t kMostOperations = 24;
constexpr std::size_t kMostOperationsOfNeighbour = 2;
constexpr std::size_t kExactColumns = 200;
constexpr std::size_t kNeighbourColumns = 32;
// For one counterexample, and for all of them.
constexpr std::size_t kMostNeighbours = 200;
constexpr std::size_t kAllNeighbours = 2000;
// Each costs a pass over the history.
constexpr std::size_t kMostNeighbourhoods = 50;

// Room is scarce on a timeline, so a history's only key goes without saying.
std::string label_text(const History& history, OpId o) {
  if (history.key_count() > 1 || history.has_scans()) return show(history, o);
  return fmt::format("{}({})", history.op(o).verb(), value_of(history, history.op(o)));
}

// With every digit, so that it can be looked up in the history.
std::string exact_text(const History& history, OpId o) {
  const Operation& op = history.op(o);
  if (op.is_scan())
    return fmt::format("scan({})", clipped(to_json(history.query(o)), kExactColumns));
  const std::string key = clipped(to_json(history.datum(op.key())), kExactColumns);
  if (op.is_absent()) return fmt::format("{}({})", op.verb(), key);
  const std::string value =
      op.reads_list() ? show(history, op.list())
                      : clipped(to_json(history.datum(history.named_value(op))), kExactColumns);
  return fmt::format("{}({}, {})", op.verb(), key, value);
}

// Of too many, those around the focus.
std::span<const TxnId> culprits_around(std::span<const TxnId> culprits, TxnId focus) {
  if (culprits.size() <= kMostTransactions) return culprits;
  const std::size_t place = std::ranges::lower_bound(culprits, focus) - culprits.begin();
  const std::size_t end =
      std::clamp(place + kMostTransactions / 2, kMostTransactions, culprits.size());
  return culprits.subspan(end - kMostTransactions, kMostTransactions);
}

class CounterexampleWriter {
 public:
  CounterexampleWriter(JsonWriter& json, const Report& report, const Exhibit& exhibit)
      : json_(json),
        report_(report),
        history_(*report.history),
        exhibit_(exhibit),
        explanation_(*exhibit.explanation),
        focus_(exhibit.focus(history_)),
        culprits_(culprits_around(explanation_.culprits, focus_)),
        telling_(exhibit.telling_operations(history_)) {
    for (const OpId o : telling_) telling_keys_.push_back(history_.op(o).key());
    sort_unique(telling_keys_);
  }

  void write(std::size_t most_neighbours, const Deadline& deadline) {
    json_.key("title").string(exhibit_.title());
    json_.key("timed").boolean(are_timed(history_, culprits_));
    json_.key("focus").count(index(focus_));
    json_.key("culpritCount").count(explanation_.culprits.size());
    json_.key("culprits").array(culprits_, [&](TxnId t) {
      json_.object([&] { write_culprit(t); });
    });
    json_.key("rivals").array(tally_rivals(history_, explanation_), [&](const RivalTally& tally) {
      json_.object([&] {
        json_.key("writers").string(tally.writers);
        json_.key("reason").string(to_string(tally.reason));
        json_.key("readers").string(show_some(history_, tally.readers));
      });
    });
    json_.key("faults").array(faults_around_focus(), [&](const Fault& fault) {
      json_.object([&] {
        json_.key("title").string(fault_title(history_, fault));
        json_.key("start").string(std::to_string(fault.start));
        json_.key("end").string(fault.end ? std::to_string(*fault.end) : "");
      });
    });
    std::optional<Neighbourhood> around;
    if (most_neighbours > 0) {
      around = neighbourhood_of(history_, culprits_, focus_, most_neighbours, deadline);
    }
    if (around) json_.key("neighbourhood").object([&] { write_neighbourhood(*around); });
  }

 private:
  std::span<const Fault> faults_around_focus() const {
    constexpr std::size_t kEachSide = 20;
    const std::span<const Fault> all = history_.faults();
    const auto next = static_cast<std::size_t>(
        std::ranges::upper_bound(all, history_.start(focus_).value_or(0), {}, &Fault::start) -
        all.begin());
    return all.first(std::min(next + kEachSide, all.size()))
        .subspan(next - std::min(next, kEachSide));
  }

  // Of a scan's absent reads, only those that matter are operations to show.
  void write_transaction(TxnId t) {
    const auto absent_shown = std::ranges::count_if(telling_, [&](OpId o) {
      return history_.op(o).is_absent() && history_.transaction_of(o) == t;
    });
    const auto time = [](std::optional<Time> at) { return at ? std::to_string(*at) : ""; };
    json_.key("position").count(index(t));
    json_.key("name").string(show(history_, t));
    json_.key("place").string(clipped(place_of(report_, t), kExactColumns));
    json_.key("status").string(to_string(history_.status(t)));
    json_.key("session").count(index(history_.session(t)));
    json_.key("sessionName")
        .string(history_.names_session(t) ? show(history_, history_.session(t)) : "");
    json_.key("start").string(time(history_.start(t)));
    json_.key("end").string(time(history_.end(t)));
    json_.key("operationCount")
        .count(std::ranges::count(history_.ops(t), false, &Operation::is_absent) + absent_shown);
  }

  void write_culprit(TxnId t) {
    write_transaction(t);
    json_.key("mark").string(mark(t));
    std::size_t telling_seen = 0;
    std::size_t others_seen = 0;
    json_.key("operations").array(history_.op_ids(t), [&](OpId o) {
      const bool fails = o == explanation_.failing_read;
      const bool matters = std::ranges::binary_search(telling_, o);
      if (!matters && history_.op(o).is_absent()) return;
      if (++(matters ? telling_seen : others_seen) > kMostOperations && !fails) return;
      json_.object([&] {
        json_.key("exact").string(exact_text(history_, o));
        if (!matters) return;
        json_.key("text").string(label_text(history_, o));
        json_.key("mark").string(mark(o));
        if (fails) json_.key("failing").boolean(true);
      });
    });
  }

  void write_neighbourhood(const Neighbourhood& around) {
    json_.key("anchors").array(around.anchors, [&](const Neighbourhood::Anchor& anchor) {
      json_.object([&] {
        json_.key("at").string(std::to_string(anchor.at));
        json_.key("weight").count(anchor.weight);
        json_.key("between").count(anchor.between);
      });
    });
    json_.key("horizon").string(around.horizon ? std::to_string(*around.horizon) : "");
    json_.key("crowdedOut").count(around.crowded_out);
    json_.key("neighbours").array(around.neighbours, [&](Neighbourhood::Neighbour neighbour) {
      json_.object([&] {
        write_neighbour(neighbour.transaction);
        json_.key("distance").string(std::to_string(neighbour.distance));
      });
    });
  }

  void write_neighbour(TxnId t) {
    write_transaction(t);
    json_.key("operations").array(label_operations(t), [&](OpId o) {
      json_.object(
          [&] { json_.key("text").string(clipped(label_text(history_, o), kNeighbourColumns)); });
    });
    const auto group = std::ranges::find_if(explanation_.rivals, [&](const RivalGroup& rivals) {
      return rivals.read == explanation_.failing_read &&
             std::ranges::binary_search(rivals.members, t);
    });
    if (group != explanation_.rivals.end()) json_.key("ruledOut").string(to_string(group->reason));
  }

  // All of a few. Of more, the first on the counterexample's keys, or else just the first.
  std::vector<OpId> label_operations(TxnId t) const {
    const IdRange<OpId> all = history_.op_ids(t);
    if (all.size() <= kMostOperationsOfNeighbour) return all.to_vector();
    std::vector<OpId> chosen;
    for (const OpId o : all) {
      if (std::ranges::binary_search(telling_keys_, history_.op(o).key())) chosen.push_back(o);
      if (chosen.size() == kMostOperationsOfNeighbour) break;
    }
    return chosen.empty() ? std::vector{*all.begin()} : chosen;
  }

  JsonWriter& json_;
  const Report& report_;
  const History& history_;
  const Exhibit& exhibit_;
  const Explanation& explanation_;
  TxnId focus_;
  std::span<const TxnId> culprits_;
  std::vector<OpId> telling_;
  std::vector<KeyId> telling_keys_;
};

}  // namespace

void write_counterexamples(JsonWriter& json, const Report& report,
                           std::span<const Exhibit> exhibits, const Deadline& deadline) {
  const std::size_t searches = std::clamp<std::size_t>(exhibits.size(), 1, kMostNeighbourhoods);
  const std::size_t share = std::min(kMostNeighbours, kAllNeighbours / searches);
  std::size_t written = 0;
  json.array(exhibits, [&](const Exhibit& exhibit) {
    json.object([&] {
      CounterexampleWriter(json, report, exhibit).write(written++ < searches ? share : 0, deadline);
    });
  });
}

}  // namespace isoproof::picture
