#include "evidence/words/naming.h"

#include <algorithm>
#include <array>
#include <optional>
#include <set>

#include "evidence/words/cycle.h"

namespace isoproof::telling {
namespace {

using enum Anomaly;

class Namer {
 public:
  Namer(const Script& script, const ToldProof& told)
      : s_(script),
        r_(told),
        history_(script.history()),
        sources_(told.encoding.sources),
        cycle_(find_cycle(told)) {
    std::set<OpId> reads;
    for (const ClauseId id : clauses_of(r_.proof)) {
      const Clause& clause = r_.clauses.all[id];
      rules_.insert(clause.rule);
      is_temporal_ = is_temporal_ || clause.is_temporal();
      if (is_read(clause.operation)) reads.insert(clause.operation);
      if (clause.lemma == nullptr) continue;
      for (const Lemma::Step& step : clause.lemma->path) {
        if (is_read(step.operation)) reads.insert(step.operation);
        is_temporal_ = is_temporal_ || step.kind == Lemma::Step::Kind::session;
      }
    }
    reads_.assign(reads.begin(), reads.end());
  }

  Name name() const {
    std::optional<Anomaly> anomaly = by_reads();
    if (!anomaly && cycle_.observed && !cycle_.arrows.empty()) anomaly = by_cycle();
    if (!anomaly) return by_kinds_of_edge();
    if (is_lost_element(*anomaly)) anomaly = lost_element;
    Name name = name_of(*anomaly);
    if (name.adya_code == "G2-item" && rests_on_predicate()) name.adya_code = "G2";
    if (is_temporal_) name.adya_code = "";
    return name;
  }

 private:
  Name by_kinds_of_edge() const {
    struct Row {
      std::string_view name, adya_code, edges;
    };
    constexpr auto kRows = std::to_array<Row>({
        {"G0", "G0", "of overwrites"},
        {"G1c", "G1c", "of reads and overwrites"},
        {"G-single", "G-single", "with one missed write"},
        {"G-nonadjacent", "G2-item", "with several missed writes, no two in a row"},
        {"G2-item", "G2-item", "with two missed writes in a row"},
    });
    Row row = kRows[static_cast<std::size_t>(class_of_cycles(r_))];
    if (row.adya_code == "G2-item" && rests_on_predicate()) {
      if (row.name == row.adya_code) row.name = "G2";
      row.adya_code = "G2";
    }
    const bool real_time = rules_.contains(Rule::real_time);
    const bool is_plain = cycle_.observed && !cycle_.arrows.empty();
    return {fmt::format("{}{}", row.name,
                        real_time      ? "-realtime"
                        : is_temporal_ ? "-process"
                                       : ""),
            is_temporal_ ? "" : row.adya_code,
            fmt::format("{} a cycle {}{}{}.",
                        is_plain ? "The dependencies form"
                                 : "Whichever way the writes are ordered, the dependencies form",
                        row.edges,
                        real_time      ? ", by way of real time"
                        : is_temporal_ ? ", by way of session order"
                                       : "",
                        is_plain ? "" : ", or a simpler one")};
  }

  bool rests_on_predicate() const {
    return std::ranges::any_of(reads_, [&](OpId o) { return history_.op(o).is_absent(); });
  }

  // A stale one is back in the read of its set that started last.
  bool is_lost_element(Anomaly anomaly) const {
    const auto absent =
        std::ranges::find_if(reads_, [&](OpId o) { return history_.op(o).is_absent(); });
    const bool is_missed =
        anomaly == stale_read || anomaly == misses_own_write || anomaly == non_monotonic_read;
    if (!is_missed || !s_.speaks_of_sets() || absent == reads_.end()) return false;
    const History& whole = s_.whole();
    const auto start = [&](OpId o) {
      return std::pair(whole.start(whole.transaction_of(o)).value_or(0), o);
    };
    const OpId missing = s_.original_id(*absent);
    for (const OpId o : ids<OpId>(whole.operation_count())) {
      if (whole.op(o).is_row() && whole.op(o).key() == whole.op(missing).key() &&
          start(o) > start(missing))
        return false;
    }
    return true;
  }

  bool is_read(OpId o) const {
    return o != kNone<OpId> && history_.op(o).is_read() && !history_.op(o).is_scan();
  }
  TxnId reader(OpId o) const { return history_.transaction_of(o); }
  KeyId key(OpId o) const { return history_.op(o).key(); }
  KeyId key(std::size_t arrow) const { return key(cycle_.arrows[arrow].operation); }
  SessionId session(OpId o) const { return history_.session(reader(o)); }
  bool writes_key(TxnId t, OpId o) const {
    return t != kInitialState && s_.write_by(t, o) != kNone<OpId>;
  }
  bool same_answer(OpId a, OpId b) const {
    const Operation& x = s_.original(a);
    const Operation& y = s_.original(b);
    if (x.reads_list()) return x.list() == y.list();
    return s_.whole().accepts(x.value(), y.value()) || s_.whole().accepts(y.value(), x.value());
  }
  bool uses_only(std::initializer_list<Rule> allowed) const {
    return std::ranges::all_of(rules_,
                               [&](Rule rule) { return std::ranges::count(allowed, rule) > 0; });
  }
  std::ptrdiff_t count(char letter) const { return std::ranges::count(cycle_.shape, letter); }
  bool has_only(const char* letters) const {
    return cycle_.shape.find_first_not_of(letters) == std::string::npos;
  }

  // These show in the reads themselves, whichever way the proof runs.
  std::optional<Anomaly> by_reads() const {
    if (reads_.size() == 1) return by_one_read(reads_[0]);
    if (reads_.size() == 3 && comes_back()) return value_comes_back;
    if (reads_.size() != 2) return std::nullopt;
    const OpId a = reads_[0];
    const OpId b = reads_[1];
    if (!sources_.has_one_source(a) || !sources_.has_one_source(b)) return std::nullopt;
    if (reader(a) == reader(b)) return by_one_reader(a, b);
    return key(a) == key(b) ? by_two_readers(a, b) : std::nullopt;
  }

  std::optional<Anomaly> by_one_reader(OpId a, OpId b) const {
    // The proof may be about the order within lists instead.
    if (history_.is_list(key(a)) || history_.is_list(key(b))) return std::nullopt;
    if (same_key_differs(a, b)) return two_answers(a, b);
    const TxnId from_a = sources_.source(a);
    const TxnId from_b = sources_.source(b);
    const bool crossed = from_a != from_b && writes_key(from_a, b) && writes_key(from_b, a);
    return crossed && !is_temporal_ ? std::optional(fractured_read) : std::nullopt;
  }

  // Both read the same key.
  std::optional<Anomaly> by_two_readers(OpId a, OpId b) const {
    const TxnId from_a = sources_.source(a);
    const TxnId from_b = sources_.source(b);
    if (from_a == from_b && writes_key(reader(a), a) && writes_key(reader(b), b) && !is_temporal_ &&
        !rules_.contains(Rule::append_order)) {
      return lost_update;
    }
    // Whichever of the two writes is the later, it ended before the other's reader started.
    if (uses_only({Rule::real_time, Rule::not_overwritten}) && rules_.size() == 2 &&
        !history_.is_list(key(a)) && !cycle_.arrows.empty())
      return stale_read;
    if (overwrites_own_session(a, from_b) && overwrites_own_session(b, from_a) &&
        session(a) != session(b) && is_temporal_ && !rules_.contains(Rule::real_time)) {
      return sessions_disagree;
    }
    return std::nullopt;
  }

  // Real time alone rules out every write of a repeated value.
  std::optional<Anomaly> by_one_read(OpId read) const {
    const bool by_the_clock = uses_only(
        {Rule::real_time, Rule::reads_from, Rule::not_overwritten, Rule::snapshot_before_commit});
    if (sources_.origin(read) != Origin::ambiguous || !by_the_clock) return std::nullopt;
    return rules_.contains(Rule::not_overwritten) ? stale_read : reads_from_own_future;
  }

  // Both are reads of one key by one transaction, and `a` is the earlier.
  Anomaly two_answers(OpId a, OpId b) const {
    if (history_.op(a).is_absent() || history_.op(b).is_absent()) return phantom;
    if (history_.is_list(key(a)))
      return is_prefix(b, a) ? backward_read_in_transaction : non_repeatable_read;
    const bool second_is_older = sources_.source(b) == kInitialState ||
                                 (sources_.source(a) != kInitialState && cycle_.observed &&
                                  count('m') == 1 && cycle_.arrows.back().operation == b);
    return second_is_older ? backward_read_in_transaction : non_repeatable_read;
  }

  bool is_prefix(OpId shorter, OpId longer) const {
    const ListId wanted = s_.original(shorter).list();
    ListId list = s_.original(longer).list();
    while (list > wanted) list = s_.whole().node(list).prefix;
    return list == wanted;
  }

  bool comes_back() const {
    const OpId first = reads_[0];
    return !same_key_differs(first, reads_[2]) && same_key_differs(first, reads_[1]) &&
           key(first) == key(reads_[2]) && session(first) == session(reads_[1]) &&
           session(first) == session(reads_[2]) && sources_.has_one_source(first);
  }
  bool same_key_differs(OpId a, OpId b) const { return key(a) == key(b) && !same_answer(a, b); }

  // The read saw something other than this earlier write of its own session.
  bool overwrites_own_session(OpId read, TxnId writer) const {
    return writer < reader(read) && history_.session(writer) == session(read) &&
           sources_.source(read) != writer && !history_.is_list(key(read));
  }

  std::optional<Anomaly> by_cycle() const {
    if (count('m') == 0) return without_missed_write();
    if (count('m') == 1) return with_one_missed_write();
    if (count('m') == 2) return with_two_missed_writes();
    return std::nullopt;
  }

  std::optional<Anomaly> without_missed_write() const {
    if (has_only("w")) {
      const auto on_first_key = [&](const Arrow& a) { return key(a.operation) == key(0U); };
      return std::ranges::all_of(cycle_.arrows, on_first_key) ? incompatible_order : write_cycle;
    }
    if (has_only("wr")) return circular_information_flow;
    if (count('w') == 0 && count('r') > 0) return reads_from_own_future;
    if (cycle_.shape.size() != 2 || count('w') != 1) return std::nullopt;
    if (rules_.contains(Rule::append_not_seen)) return lost_append;
    if (count('s') == 1 && rules_.contains(Rule::append_order)) return writes_seen_out_of_order;
    return std::nullopt;
  }

  // The shape leads from the missed writer to the reader.
  std::optional<Anomaly> with_one_missed_write() const {
    const std::string& shape = cycle_.shape;
    if (shape == "rm") {
      if (key(0U) != key(1U)) return fractured_read;
      const auto [a, b] = std::minmax(cycle_.arrows[0].operation, cycle_.arrows[1].operation);
      return a == b ? std::nullopt : std::optional(two_answers(a, b));
    }
    if (shape == "wm" && key(0U) == key(1U)) return lost_update;
    if (shape == "sm") return misses_own_write;
    if (shape == "tm" || shape == "rtm") return stale_read;
    if (shape == "trm") return causal_reverse;
    if (shape == "srm" || shape == "srsm") return writes_seen_out_of_order;
    if (shape == "rsm")
      return follows_own_session() ? writes_seen_out_of_order : non_monotonic_read;
    if (shape == "rsrm" || shape == "rsrsm") return reply_before_post;
    if (has_only("rsm")) return causality_violation;
    if (has_only("rwm")) return read_skew;
    return std::nullopt;
  }

  // The missed write overwrote, in its own session, the one that was read instead.
  bool follows_own_session() const {
    const Arrow& missed = cycle_.arrows.back();
    const TxnId source = sources_.source(missed.operation);
    return !history_.is_list(key(missed.operation)) && key(0U) == key(missed.operation) &&
           source < missed.to && history_.session(source) == history_.session(missed.to);
  }

  std::optional<Anomaly> with_two_missed_writes() const {
    const std::string& shape = cycle_.shape;
    const std::size_t first = shape.find('m');
    const bool two_keys = key(first) != key(shape.size() - 1);
    if (shape == "mm")
      return !two_keys ? lost_update : rests_on_predicate() ? predicate_write_skew : write_skew;
    if (!two_keys) return std::nullopt;
    if (shape == "smsm") return store_buffering;
    const auto is_observer = [](std::string_view half) { return half == "rm" || half == "rsm"; };
    if (is_observer(shape.substr(0, first + 1)) && is_observer(shape.substr(first + 1))) {
      if (cycle_.arrows[0].from != cycle_.arrows[first + 1].from) return long_fork;
    }
    if (shape == "rmm" || shape == "mrm") {
      const TxnId observer = s_.original(cycle_.arrows[shape.find('r')].to);
      if (std::ranges::all_of(s_.whole().ops(observer), &Operation::is_read)) {
        return read_only_anomaly;
      }
    }
    return std::nullopt;
  }

  const Script& s_;
  const ToldProof& r_;
  const History& history_;
  const Sources& sources_;
  Cycle cycle_;
  // What the proof uses.
  std::vector<OpId> reads_;
  std::set<Rule> rules_;
  bool is_temporal_ = false;
};

}  // namespace

Name name_of(Anomaly anomaly) {
  const AnomalyInfo& row = describe(anomaly);
  return {std::string(row.name), row.adya_code, std::string(row.summary)};
}

Name name_proof(const Script& script, const ToldProof& told) { return Namer(script, told).name(); }

}  // namespace isoproof::telling
