#include "checker/hints/repair/least_views.h"

#include <utility>

#include "support/tuning.h"

namespace isoproof::guessing {
namespace {

using namespace tuning::repair;
constexpr std::uint32_t kUnchosen = 0xffffffffU;

}  // namespace

LeastViews::LeastViews(const Sources& sources, Demands demands, const CandidateOrder& line,
                       const IdVector<TxnId, bool>& included)
    : sources_(sources),
      history_(sources.history()),
      demands_(demands),
      line_(line),
      included_(included),
      pasts_(line.size(),
             std::clamp<std::size_t>(kMostBandWords / (line.size() + 1), 1, kFirstBandWords)),
      edge_starts_(line.size() + 1, 0),
      versions_(history_.key_count()),
      chosen_(history_.operation_count(), kNone<TxnId>),
      hiders_(history_.operation_count(), kNone<TxnId>),
      has_alternatives_(history_.operation_count(), false) {
  for (const KeyId key : history_.keys()) versions_[key].push_back({0, history_.initial(key)});
}

bool LeastViews::widen_band() {
  const std::size_t words = 2 * pasts_.words();
  if (words * line_.size() > kMostBandWords) return false;
  rewind(0);
  pasts_ = ReachBand(line_.size(), words);
  return true;
}

void LeastViews::rewind(Position position) {
  for (; next_ > position; --next_) {
    const TxnId t = line_[next_ - 1];
    for (const OpId o : history_.op_ids(t)) {
      if (included_[t] && sources_.is_last_write(o)) versions_[history_.op(o).key()].pop_back();
    }
  }
}

void LeastViews::forget_avoided(Position first) {
  std::erase_if(avoided_, [&](const auto& entry) {
    return line_.position(history_.transaction_of(entry.first)) >= first;
  });
}

void LeastViews::depend_on(Position earlier, OpId operation) {
  // A source that is in the past anyway was no real choice, and must not be blamed.
  const bool is_choice =
      operation != kNone<OpId> && sources_.origin(operation) == Origin::ambiguous;
  if (is_choice && pasts_.has(next_, earlier)) return;
  edges_.push_back({earlier, operation});
  if (demands_.has_any({Demand::sees_dependencies, Demand::sees_causal_past})) {
    work_ += pasts_.words();
    pasts_.inherit(next_, earlier);
  } else {
    pasts_.add(next_, earlier);
  }
}

TxnId LeastViews::previous_included(TxnId t) const {
  TxnId previous = line_.previous_in_session(t);
  while (previous != kNone<TxnId> && !included_[previous])
    previous = line_.previous_in_session(previous);
  return previous;
}

void LeastViews::start_past(TxnId t) {
  edges_.resize(edge_starts_[next_]);
  pasts_.clear(next_);
  if (demands_.has(Demand::sees_causal_past)) {
    const TxnId previous = previous_included(t);
    if (previous != kNone<TxnId>) depend_on(line_.position(previous), kNone<OpId>);
  }
  for (const OpId o : history_.op_ids(t)) {
    const std::vector<Version>& versions = versions_[history_.op(o).key()];
    if (sources_.is_last_write(o) && demands_.has(Demand::sees_dependencies) &&
        versions.size() > 1) {
      depend_on(versions.back().position, o);
    } else if (sources_.origin(o) == Origin::unique && sources_.source(o) != kInitialState) {
      depend_on(line_.position(sources_.source(o)), o);
    }
  }
  for (const OpenRead& open : open_) {
    if (sources_.origin(open.read) != Origin::ambiguous || open.version == 0 ||
        open.version == kUnchosen)
      continue;
    depend_on(versions_[history_.op(open.read).key()][open.version].position, open.read);
  }
}

std::uint32_t LeastViews::latest_seen(KeyId key) {
  const std::vector<Version>& versions = versions_[key];
  auto version = static_cast<std::uint32_t>(versions.size() - 1);
  for (; version > 0 && !pasts_.has(next_, versions[version].position); --version) ++work_;
  return version;
}

std::optional<std::uint32_t> LeastViews::choose(OpId read, std::uint32_t oldest) {
  const Operation& op = history_.op(read);
  const std::vector<Version>& versions = versions_[op.key()];
  const auto avoided = avoided_.find(read);
  std::optional<std::uint32_t> best;
  std::size_t least_news = 0;
  int compared = 0;
  int found = 0;
  for (std::uint32_t version = oldest; version < versions.size() && compared < kSourcesCompared;
       ++version, ++work_) {
    if (!history_.accepts(op.value(), versions[version].value)) continue;
    if (version == oldest) return version;
    ++found;
    if (avoided != avoided_.end() &&
        std::ranges::count(avoided->second, writer_of(op.key(), version)) > 0)
      continue;
    work_ += pasts_.words();
    const std::size_t news = pasts_.news(next_, versions[version].position);
    if (compared++ > 0 && news >= least_news) continue;
    best = version;
    least_news = news;
  }
  has_alternatives_[read] = found > 1;
  if (best || found == 0) return best;
  avoided_.erase(avoided);
  return choose(read, oldest);
}

// One read's source may bring in a write that another read must then see, so it goes round until
// none has to move. A read only ever moves to a later version.
std::optional<LeastViews::Obstacle> LeastViews::settle_reads(TxnId t) {
  for (bool moved = true; std::exchange(moved, false);) {
    start_past(t);
    bool has_stale_edges = false;
    for (OpenRead& open : open_) {
      const KeyId key = history_.op(open.read).key();
      const std::uint32_t seen = latest_seen(key);
      if (open.version != kUnchosen && open.version >= seen) continue;
      has_alternatives_[open.read] = false;
      const std::optional<std::uint32_t> version = choose(open.read, seen);
      // The obstacle may come from a source that has just been given up.
      if (!version && has_stale_edges) break;
      if (!version) return Obstacle{open.read, writer_of(key, seen)};
      has_stale_edges = has_stale_edges || open.version != kUnchosen;
      open.version = *version;
      if (sources_.origin(open.read) != Origin::ambiguous) continue;
      chosen_[open.read] = writer_of(key, *version);
      hiders_[open.read] = seen > 0 && seen != *version ? writer_of(key, seen) : kNone<TxnId>;
      if (*version > 0) depend_on(versions_[key][*version].position, open.read);
      moved = true;
    }
  }
  return std::nullopt;
}

// The view starts at the session's previous commit, and each read takes it as little further as it
// can. For a complete state it goes round until all reads agree.
std::optional<LeastViews::Obstacle> LeastViews::grow_prefix(TxnId t) {
  TxnId horizon = previous_included(t);
  for (bool goes_round = true; std::exchange(goes_round, false);) {
    for (const OpenRead& open : open_) {
      const Operation& op = history_.op(open.read);
      const std::vector<Version>& versions = versions_[op.key()];
      const auto seen = horizon == kNone<TxnId>
                            ? versions.begin()
                            : std::ranges::upper_bound(versions, line_.position(horizon), {},
                                                       &Version::position) -
                                  1;
      const auto found = std::find_if(seen, versions.end(), [&](const Version& each) {
        return history_.accepts(op.value(), each.value);
      });
      const auto writer = [&](auto version) {
        return writer_of(op.key(), static_cast<std::uint32_t>(version - versions.begin()));
      };
      work_ += kWorkPerSearch + (found - seen);
      if (found != seen) {
        growths_.push_back({{open.read, writer(seen)}, horizon});
        if (found == versions.end()) return growths_.back().obstacle;
        horizon = writer(found);
        goes_round = demands_.has(Demand::complete_state);
      }
      chosen_[open.read] = writer(found);
    }
  }
  return std::nullopt;
}

std::optional<LeastViews::Obstacle> LeastViews::run_next() {
  const TxnId t = line_[next_];
  edges_.resize(edge_starts_[next_]);
  growths_.clear();
  ++work_;
  if (included_[t]) {
    const TxnId previous = line_.previous_in_session(t);
    if (demands_.has(Demand::commit_after_session) && previous != kNone<TxnId> &&
        line_.position(previous) > next_) {
      return Obstacle{kNone<OpId>, kInitialState};
    }
    open_.clear();
    for (const OpId o : history_.op_ids(t)) {
      const Origin origin = sources_.origin(o);
      const TxnId source = origin == Origin::unique ? sources_.source(o) : kInitialState;
      if (source != kInitialState && (!included_[source] || line_.position(source) > next_))
        return Obstacle{o, kInitialState};
      if (origin != Origin::none) open_.push_back({o, kUnchosen});
      if (origin == Origin::impossible) return Obstacle{o, kInitialState};
    }
    if (const auto obstacle = has_prefix_views() ? grow_prefix(t) : settle_reads(t))
      return obstacle;
    for (const OpId o : history_.op_ids(t)) {
      if (sources_.is_last_write(o))
        versions_[history_.op(o).key()].push_back({next_, history_.op(o).value()});
    }
  }
  edge_starts_[++next_] = edges_.size();
  return std::nullopt;
}

Execution LeastViews::execution() const {
  Execution execution;
  for (Position p = 0; p < line_.size(); ++p) {
    if (included_[line_[p]]) execution.order.push_back(line_[p]);
  }
  for (const TxnId t : history_.transactions()) {
    for (const OpId o : history_.op_ids(t)) {
      if (included_[t] && sources_.origin(o) == Origin::ambiguous)
        execution.choices.push_back({o, chosen_[o]});
    }
  }
  return execution;
}

}  // namespace isoproof::guessing
