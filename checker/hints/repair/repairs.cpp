#include "checker/hints/repair/repairs.h"

#include <cmath>

#include "support/invariant.h"
#include "support/tuning.h"

namespace isoproof::guessing {

using namespace tuning::repair;

std::optional<Repair> Repairs::draw(const LeastViews::Obstacle& obstacle) {
  const TxnId t = line_[views_.next()];
  offered_.clear();
  log_weights_.clear();
  offer_other_sources(t, obstacle);
  if (views_.has_prefix_views()) {
    offer_shorter_prefixes(t);
  } else if (obstacle.missed != kInitialState) {
    offer_cuts(line_.position(obstacle.missed), views_.next());
    if (line_.may_swap(obstacle.missed, t)) offer_swap(obstacle.missed, t);
  }
  offer_exclusion(t);
  if (offered_.empty()) return std::nullopt;

  const double most = std::ranges::max(log_weights_);
  for (double& weight : log_weights_) weight = std::exp(weight - most);
  const Repair& drawn = offered_[std::discrete_distribution<std::size_t>(
      log_weights_.begin(), log_weights_.end())(random_)];
  ++tries_of(drawn);
  return drawn;
}

std::uint32_t& Repairs::tries_of(const Repair& repair) {
  const auto [a, b] = std::minmax(repair.first, repair.second);
  return tries_[std::uint64_t{index(a)} << 32 | index(b)];
}

void Repairs::offer(const Repair& repair, double cost) {
  const double tries = tries_of(repair);
  offered_.push_back(repair);
  log_weights_.push_back(-kCostPower * std::log(kFreeCost + cost) -
                         kTriesPower * std::log(1 + tries) - kPenaltyPerTry * tries);
  work_ += kWorkPerOffer;
}

void Repairs::offer_swap(TxnId earlier, TxnId later) {
  const double cost = line_.implausibility(earlier, later);
  offer({Repair::Kind::swap, earlier, later},
        line_.may_swap(earlier, later) ? cost : kCostAgainstClock * (cost + kCostAgainstClock));
}

void Repairs::offer_exclusion(TxnId t) {
  if (history_.status(t) == Status::unknown) offer({Repair::Kind::exclude, t}, kCostOfChoice);
}

// The read may have seen a write that is too far up or down the line, or that is left out.
void Repairs::offer_other_sources(TxnId t, const LeastViews::Obstacle& obstacle) {
  const Position missed = obstacle.missed == kInitialState ? 0 : line_.position(obstacle.missed);
  TxnId latest = kNone<TxnId>;
  sources_.for_each_candidate(t, obstacle.read, [&](TxnId writer) {
    ++work_;
    if (writer == kInitialState) return;
    const Position at = line_.position(writer);
    if (at > views_.next()) {
      if (!line_.may_swap(t, writer)) return;
      offer(included_[writer] ? Repair{Repair::Kind::swap, t, writer}
                              : Repair{Repair::Kind::include, writer},
            line_.implausibility(t, writer));
    } else if (!included_[writer]) {
      offer({Repair::Kind::include, writer}, missed - std::min(missed, at));
    } else if (at >= missed) {
      // It is in view already.
    } else if (line_.may_swap(writer, obstacle.missed)) {
      offer_swap(writer, obstacle.missed);
    } else if (latest == kNone<TxnId> || at > line_.position(latest)) {
      latest = writer;
    }
  });
  if (latest != kNone<TxnId>) offer_swap(latest, obstacle.missed);
}

// Each write that made the view grow could have come after it, or before a write that fits.
void Repairs::offer_shorter_prefixes(TxnId t) {
  for (const auto& [obstacle, horizon] : views_.growths()) {
    if (&obstacle != &views_.growths().back().obstacle) offer_other_sources(t, obstacle);
    if (obstacle.missed == kInitialState) continue;
    offer_exclusion(obstacle.missed);
    if (obstacle.missed == horizon) continue;
    offer_exclusion(horizon);
    if (line_.may_swap(obstacle.missed, horizon)) offer_swap(obstacle.missed, horizon);
  }
}

// Walks back along one path from the reader to the missed writer. Each guess on it is a way to cut
// it.
void Repairs::offer_cuts(Position missed, Position reader) {
  for (Position at = reader; at != missed;) {
    const LeastViews::Edge edge = edge_towards(missed, at);
    if (is_choice(edge)) {
      offer_other_choices(at, edge);
    } else if (is_overwrite(edge)) {
      offer_swap(line_[edge.from], line_[at]);
    }
    offer_exclusion(line_[edge.from]);
    at = edge.from;
  }
}

void Repairs::offer_other_choices(Position reader, const LeastViews::Edge& edge) {
  const TxnId t = line_[reader];
  const TxnId source = line_[edge.from];
  const auto offer_avoiding = [&](TxnId instead, double cost) {
    offer({Repair::Kind::avoid, t, source, edge.operation, instead}, kCostOfChoice + cost);
  };
  if (views_.has_alternatives(edge.operation)) offer_avoiding(kNone<TxnId>, 0);
  const TxnId hider = views_.hid_a_source(edge.operation);
  sources_.for_each_candidate(t, edge.operation, [&](TxnId writer) {
    ++work_;
    if (writer == kInitialState || writer == source) return;
    const Position at = line_.position(writer);
    if (at > reader) {
      if (line_.may_swap(t, writer)) offer_avoiding(writer, line_.implausibility(t, writer));
    } else if (!included_[writer]) {
      // Nothing has to move for it, but an old write has likely been overwritten.
      offer_avoiding(writer, (edge.from - std::min(edge.from, at)) / 4.0);
    } else if (hider != kNone<TxnId> && at < line_.position(hider) &&
               line_.may_swap(writer, hider)) {
      offer_swap(writer, hider);
    }
  });
}

// Cutting an edge is no use if a firmer one leads there too.
LeastViews::Edge Repairs::edge_towards(Position missed, Position at) {
  const bool is_transitive =
      demands_.has_any({Demand::sees_dependencies, Demand::sees_causal_past});
  LeastViews::Edge best{};
  std::pair<bool, std::uint64_t> best_rank{false, 0};
  for (const LeastViews::Edge& edge : views_.edges_into(at)) {
    ++work_;
    const bool leads = edge.from == missed || (is_transitive && edge.from > missed &&
                                               views_.pasts().has(edge.from, missed));
    if (!leads) continue;
    const bool is_firm = is_choice(edge)
                             ? !views_.has_alternatives(edge.operation)
                             : !is_overwrite(edge) || !line_.may_swap(line_[edge.from], line_[at]);
    const std::pair<bool, std::uint64_t> rank{is_firm, random_()};
    if (rank <= best_rank) continue;
    best = edge;
    best_rank = rank;
  }
  ISOPROOF_ASSERT(best_rank.second > 0);
  return best;
}

bool Repairs::is_choice(const LeastViews::Edge& edge) const {
  return edge.operation != kNone<OpId> && sources_.origin(edge.operation) == Origin::ambiguous;
}

bool Repairs::is_overwrite(const LeastViews::Edge& edge) const {
  return edge.operation != kNone<OpId> && history_.op(edge.operation).is_write();
}

}  // namespace isoproof::guessing
