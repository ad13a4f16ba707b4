#include "encodings/reads.h"

#include <algorithm>

namespace isoproof {

using solver::kEnd;
using solver::Precedence;

RepeatedRead& ReadEncoder::repeated(TxnId t, OpId o) {
  const auto [place, is_new] = places_.try_emplace(o, encoding_.repeated_reads.size());
  if (is_new) encoding_.repeated_reads.push_back({o, t, {}, {}});
  return encoding_.repeated_reads[place->second];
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
  if (encoding_.is_optional(t)) {
    // Unlike untouched(), this binds nobody while the reader is left out.
    encoding_.problem.one_of(cell, encoding_.problem.add_sources({&source, 1}), point,
                             because(rule, o));
  } else {
    encoding_.problem.untouched(cell, source, point, because(rule, o));
  }
}

PointId ReadEncoder::source_point(TxnId t, OpId o) {
  if (encoding_.sources.origin(o) == Origin::unique) {
    return encoding_.commit(encoding_.sources.source(o));
  }
  const PointId point = encoding_.add_point(Role::source, t, o);
  encoding_.problem.before(point, encoding_.commit(t), because(Rule::read_before_commit, o));
  repeated(t, o).anchors.push_back({point, false});
  return point;
}

// The likeliest first: the nearest before the reader, then the nearest after it.
std::vector<TxnId> ReadEncoder::candidates(const RepeatedRead& read) const {
  std::vector<TxnId> writers;
  encoding_.sources.for_each_candidate(read.reader, read.read,
                                       [&](TxnId writer) { writers.push_back(writer); });
  const auto when = [&](TxnId t) { return encoding_.problem.when(encoding_.commit(t)); };
  std::ranges::sort(writers, {}, when);
  std::reverse(writers.begin(), std::ranges::lower_bound(writers, when(read.reader), {}, when));
  return writers;
}

solver::Slice ReadEncoder::writers_of_value(OpId o) {
  const auto [place, is_new] = value_writers_.try_emplace(encoding_.history.op(o).value());
  if (is_new) {
    // The reader may be among them: it is never the last writer before itself.
    std::vector<PointId> writers;
    encoding_.sources.for_each_candidate(
        kNone<TxnId>, o, [&](TxnId writer) { writers.push_back(encoding_.commit(writer)); });
    place->second = encoding_.problem.add_sources(writers);
  }
  return place->second;
}

void ReadEncoder::encode_anchor(const RepeatedRead& read, RepeatedRead::Anchor anchor) {
  const Operation& op = encoding_.history.op(read.read);
  if (anchor.latest) {
    encoding_.problem.one_of(cell_of(op.key()), writers_of_value(read.read), anchor.point,
                             because(Rule::not_overwritten, read.read));
  } else if (encoding_.history.initial(op.key()) != op.value()) {
    std::vector<Precedence> none_earlier;
    encoding_.sources.for_each_candidate(read.reader, read.read, [&](TxnId writer) {
      none_earlier.push_back({anchor.point, encoding_.commit(writer)});
    });
    encoding_.problem.forbid(none_earlier, because(Rule::reads_from, read.read));
  }
}

void ReadEncoder::encode_options(RepeatedRead& read) {
  const std::vector<TxnId> writers = candidates(read);
  solver::Problem& problem = encoding_.problem;
  const solver::Reason reason = because(Rule::reads_from, read.read);
  const PointId reader = encoding_.commit(read.reader);
  // An untested read may have seen a write that comes after it.
  const bool tested = encoding_.demands.of(read.reader).has(Demand::preread);
  const PointId limit = tested ? reader : kEnd;

  std::vector<Precedence> none_chosen;
  for (const TxnId writer : writers) {
    const PointId source = encoding_.commit(writer);
    const std::uint32_t when = std::max(problem.when(source), problem.when(reader));
    const PointId option = encoding_.add_point({Role::option, read.reader, read.read}, when, true);
    read.options.push_back({writer, option});
    none_chosen.push_back({limit, option});
    problem.before(source, option, reason);
    if (writer == kInitialState) continue;
    if (tested) problem.forbid({{option, kEnd}, {reader, source}}, reason);
    for (const RepeatedRead::Anchor& anchor : read.anchors) {
      problem.forbid({{option, kEnd}, {anchor.point, source}}, reason);
    }
  }
  if (tested) {
    problem.forbid(none_chosen, reason);
    return;
  }
  // It has to choose only if it is in the execution, and so is some write of its value.
  for (const TxnId writer : writers) {
    std::vector<Precedence> clause = none_chosen;
    clause.push_back({reader, kEnd});
    clause.push_back({encoding_.commit(writer), kEnd});
    problem.forbid(clause, reason);
    if (!encoding_.is_optional(writer)) break;
  }
}

void ReadEncoder::finish(const Deadline& deadline) {
  std::ranges::sort(encoding_.repeated_reads, {}, &RepeatedRead::read);
  const bool choices_are_seen = encoding_.demands.anywhere().has_any(kVisibility);
  for (RepeatedRead& read : encoding_.repeated_reads) {
    deadline.check();
    if (choices_are_seen || read.anchors.size() > 1) {
      encode_options(read);
    } else if (read.anchors.empty()) {
      read.anchors.push_back({encoding_.commit(read.reader), false});
    }
    for (const RepeatedRead::Anchor& anchor : read.anchors) encode_anchor(read, anchor);
  }
}

}  // namespace isoproof
