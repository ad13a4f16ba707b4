#include "encodings/read_states.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof {

using solver::kEnd;
using solver::Precedence;

using namespace tuning::encoding;

void forbid_hiding(Encoding& encoding, const RepeatedRead& read, RepeatedRead::Option option,
                   PointId writer, PointId anchor) {
  encoding.problem.forbid({{option.point, kEnd},
                           {encoding.commit(option.writer), writer},
                           {writer, anchor},
                           {anchor, kEnd}},
                          because(Rule::not_overwritten, read.read));
}

RepeatedRead& ReadEncoder::repeated(TxnId t, OpId o) {
  if (places_.empty()) places_.assign(encoding_.history.operation_count(), kNoPlace);
  if (places_[o] == kNoPlace) {
    places_[o] = static_cast<std::uint32_t>(encoding_.repeated_reads.size());
    encoding_.repeated_reads.push_back({o, t, writers_of_value(o)});
  }
  return encoding_.repeated_reads[places_[o]];
}

void ReadEncoder::has_source(TxnId t, OpId o) {
  if (encoding_.sources.origin(o) == Origin::ambiguous) {
    repeated(t, o);
    return;
  }
  encoding_.problem.before(encoding_.commit(encoding_.sources.source(o)), encoding_.commit(t),
                           because(Rule::reads_from, o));
}

void ReadEncoder::reads_at(TxnId t, OpId o, PointId point, Rule rule) {
  if (encoding_.sources.origin(o) == Origin::ambiguous) {
    repeated(t, o).anchors.push_back({point, true});
    return;
  }
  const PointId source = encoding_.commit(encoding_.sources.source(o));
  const solver::CellId cell = cell_of(encoding_.history.op(o).key());
  encoding_.problem.before(source, point, because(Rule::reads_from, o));
  // preread() asks the same of the commit, which says more.
  if (encoding_.sources.origin(o) == Origin::parent_list && point != encoding_.commit(t)) return;
  if (encoding_.is_optional(t)) {
    // Unlike untouched(), this binds nobody while the reader is left out.
    encoding_.problem.one_of(cell, encoding_.problem.add_sources({&source, 1}), point,
                             because(rule, o));
  } else {
    encoding_.problem.untouched(cell, source, point, because(rule, o));
  }
}

PointId ReadEncoder::source_point(TxnId t, OpId o) {
  if (encoding_.sources.has_one_source(o)) {
    return encoding_.commit(encoding_.sources.source(o));
  }
  const PointId point = encoding_.add_point(Role::source, t, o);
  encoding_.problem.before(point, encoding_.commit(t), because(Rule::read_before_commit, o));
  repeated(t, o).anchors.push_back({point, false});
  return point;
}

// By how much the likely times disagree with this source: how long before the read it was
// overwritten, or how long after the read it committed.
std::int64_t ReadEncoder::misfit(const RepeatedRead& read, PointId source) const {
  const solver::Problem& problem = encoding_.problem;
  const PointId reader = encoding_.commit(read.reader);
  const std::int64_t now = problem.when(reader);
  if (source > reader) return kEarlinessWeight * (problem.when(source) - now);
  const std::span<const PointId> writers = key_writers_[encoding_.history.op(read.read).key()];
  const auto next = std::ranges::upper_bound(writers, source);
  return next == writers.end() ? 0 : std::max<std::int64_t>(0, now - problem.when(*next));
}

// The likeliest first.
std::vector<PointId> ReadEncoder::candidates(RepeatedRead& read) const {
  const std::span<const PointId> writers = encoding_.problem.sources(read.writers);
  const auto [own, after] =
      std::equal_range(writers.begin(), writers.end(), encoding_.commit(read.reader));
  const bool tested = encoding_.demands.of(read.reader).has(Demand::preread);
  const std::size_t most = tested ? shortcuts_.breadth : Shortcuts::kAllWriters;
  const auto first = own - std::min<std::size_t>(most, own - writers.begin());
  const auto last = after + std::min<std::size_t>(most, writers.end() - after);

  std::vector<std::pair<std::int64_t, PointId>> ranked;
  for (auto source = first; source != last; ++source) {
    if (source < own || source >= after) ranked.emplace_back(misfit(read, *source), *source);
  }
  std::ranges::sort(ranked);
  std::vector<PointId> result;
  const auto tolerance = static_cast<std::int64_t>(kMisfitPerBreadth * most);
  for (const auto& [misfit, source] : ranked) {
    if (result.size() < most / 2 || misfit <= ranked.front().first + tolerance)
      result.push_back(source);
  }
  read.shortlisted = result.size() + (after - own) < writers.size();
  return result;
}

solver::Slice ReadEncoder::writers_of_value(OpId o) {
  const auto [place, is_new] = value_writers_.try_emplace(encoding_.history.op(o).value());
  if (is_new) {
    std::vector<PointId> writers;
    encoding_.sources.for_each_candidate(
        kNone<TxnId>, o, [&](TxnId writer) { writers.push_back(encoding_.commit(writer)); });
    place->second = encoding_.problem.add_sources(writers);
  }
  return place->second;
}

TimedWriters ReadEncoder::timed(std::span<const PointId> writers) const {
  std::vector<Lifetime> lifetimes;
  lifetimes.reserve(writers.size());
  for (const PointId writer : writers) {
    if (writer != solver::kOrigin) lifetimes.push_back(lifetime(encoding_.writer_at(writer)));
  }
  return TimedWriters(std::move(lifetimes));
}

solver::Slice ReadEncoder::possible_writers(RepeatedRead& read) {
  // Without an end, it would need a list of its own of all later writers.
  if (!shortcuts_.deduce || !encoding_.history.end(read.reader) ||
      !encoding_.demands.of(read.reader).has(Demand::state_after_real_time)) {
    return read.writers;
  }
  const Operation& op = encoding_.history.op(read.read);
  const std::span<const PointId> all = encoding_.problem.sources(read.writers);
  auto of_key = timed_key_writers_.find(op.key());
  if (of_key == timed_key_writers_.end()) {
    of_key = timed_key_writers_.emplace(op.key(), timed(key_writers_[op.key()])).first;
  }
  // A set accepts most of its key's writers, and so needs no list of its own.
  const bool is_set = encoding_.history.is_set(op.value());
  auto of_value = timed_value_writers_.find(op.value());
  if (!is_set && of_value == timed_value_writers_.end()) {
    of_value = timed_value_writers_.emplace(op.value(), timed(all)).first;
  }

  const Lifetime reader = lifetime(read.reader);
  const Lifetime* overwriter = of_key->second.overwriter(reader);
  possible_.clear();
  if (overwriter != nullptr) {
    read.overwriter = overwriter->transaction;
  } else if (all.front() == solver::kOrigin) {
    possible_.push_back(solver::kOrigin);
  }
  (is_set ? of_key->second : of_value->second)
      .for_each_possible(reader, overwriter, [&](TxnId writer) {
        const PointId source = encoding_.commit(writer);
        if (writer != read.reader && (!is_set || std::ranges::binary_search(all, source)))
          possible_.push_back(source);
      });
  // The search would find this too, but only when it got there.
  if (possible_.empty()) encoding_.problem.forbid({}, because(Rule::not_overwritten, read.read));
  return encoding_.problem.add_sources(possible_);
}

void ReadEncoder::encode_anchor(RepeatedRead& read, RepeatedRead::Anchor anchor) {
  const Operation& op = encoding_.history.op(read.read);
  if (anchor.latest && shortcuts_.spells_out_choices) {
    for (const RepeatedRead::Option& option : read.options) {
      for (const PointId writer : key_writers_[op.key()]) {
        if (writer != encoding_.commit(option.writer) && writer != encoding_.commit(read.reader))
          forbid_hiding(encoding_, read, option, writer, anchor.point);
      }
    }
  } else if (anchor.latest) {
    // The reader may be among the writers: it is never the last one before its own read.
    encoding_.problem.one_of(cell_of(op.key()), possible_writers(read), anchor.point,
                             because(Rule::not_overwritten, read.read));
  } else if (read.options.empty() && !encoding_.history.accepts_initial(op)) {
    std::vector<Precedence> none_earlier;
    for (const PointId writer : candidates(read)) none_earlier.push_back({anchor.point, writer});
    encoding_.problem.forbid(none_earlier, because(Rule::reads_from, read.read));
  }
}

void ReadEncoder::encode_options(RepeatedRead& read) {
  const std::vector<PointId> sources = candidates(read);
  solver::Problem& problem = encoding_.problem;
  const solver::Reason reason = because(Rule::reads_from, read.read);
  const PointId reader = encoding_.commit(read.reader);
  // An untested read may have seen a write that comes after it.
  const bool tested = encoding_.demands.of(read.reader).has(Demand::preread);
  const PointId limit = tested ? reader : kEnd;

  std::vector<Precedence> none_chosen;
  for (const PointId source : sources) {
    const PointId option =
        encoding_.add_point({Role::option, read.reader, read.read}, problem.when(reader), true);
    read.options.push_back({encoding_.writer_at(source), option});
    none_chosen.push_back({limit, option});
    problem.before(source, option, reason);
    if (source == solver::kOrigin) continue;
    for (const RepeatedRead::Anchor& anchor : read.anchors) {
      problem.forbid({{option, kEnd}, {anchor.point, source}}, reason);
    }
  }
  if (tested) {
    problem.forbid(none_chosen, reason);
    return;
  }
  // It has to choose only if it is in the execution, and so is some write of its value.
  for (const PointId source : sources) {
    std::vector<Precedence> clause = none_chosen;
    clause.push_back({reader, kEnd});
    clause.push_back({source, kEnd});
    problem.forbid(clause, reason);
    if (!problem.is_optional(source)) break;
  }
}

void ReadEncoder::finish(const Deadline& deadline) {
  if (encoding_.repeated_reads.empty()) return;
  key_writers_ = {encoding_.history.key_count(), [&](const auto& emit) {
                    for (const auto& [cell, writer] : encoding_.problem.writes())
                      emit(KeyId{index(cell)}, writer);
                  }};
  std::vector<RepeatedRead> in_order;
  in_order.reserve(encoding_.repeated_reads.size());
  for (const std::uint32_t place : places_) {
    if (place != kNoPlace) in_order.push_back(std::move(encoding_.repeated_reads[place]));
  }
  encoding_.repeated_reads = std::move(in_order);

  Pacer pacer(deadline);
  const bool choices_are_seen = encoding_.demands.anywhere().has_any(kVisibility);
  for (RepeatedRead& read : encoding_.repeated_reads) {
    pacer.tick();
    if (choices_are_seen || read.anchors.size() > 1 ||
        (shortcuts_.spells_out_choices && !read.anchors.empty() && read.anchors[0].latest)) {
      encode_options(read);
    } else if (read.anchors.empty()) {
      read.anchors.push_back({encoding_.commit(read.reader), false});
    }
    for (const RepeatedRead::Anchor& anchor : read.anchors) encode_anchor(read, anchor);
  }
}

}  // namespace isoproof
