#include "encodings/lemmas/lemma_writer.h"

#include <algorithm>

namespace isoproof {

using Kind = Lemma::Step::Kind;

void LemmaWriter::require_in(TxnId t) {
  if (encoding_.is_optional(t)) conditions_.push_back({encoding_.commit(t), solver::kEnd});
}

void LemmaWriter::require_choice(OpId read) {
  if (encoding_.sources.origin(read) != Origin::ambiguous) return;
  conditions_.push_back({chosen_option(*encoding_.repeated(read), order_)->point, solver::kEnd});
}

// An untested list read has read states only while the key's appends keep their present order.
void LemmaWriter::require_list(OpId read) {
  deadline_.check();
  const KeyId key = encoding_.history.op(read).key();
  const TxnId last = encoding_.sources.last_appender(encoding_.history.op(read).list());
  PointId previous = solver::kOrigin;
  for (const Place place : dependencies_.writers(key)) {
    if (place > dependencies_.place(last)) break;
    conditions_.push_back({previous, encoding_.commit(dependencies_.at(place))});
    previous = conditions_.back().later;
  }
  for (const solver::Write& write : encoding_.problem.writes()) {
    if (write.cell == cell_of(key) && order_.holds({previous, write.writer})) {
      conditions_.push_back({previous, write.writer});
    }
  }
}

void LemmaWriter::require_step(const Lemma::Step& step) {
  require_in(step.from);
  if (step.kind == Kind::session) return;
  const bool tested = encoding_.demands.of(step.to).has(Demand::preread);
  if (step.kind == Kind::overwrites || !tested) {
    conditions_.push_back({encoding_.commit(step.from), encoding_.commit(step.to)});
  }
  if (step.kind == Kind::overwrites) return;
  require_choice(step.operation);
  if (!tested && encoding_.history.op(step.operation).reads_list()) {
    require_list(step.operation);
    conditions_.push_back(
        {encoding_.commit(encoding_.sources.source(step.operation)), encoding_.commit(step.to)});
  }
}

void LemmaWriter::add(Lemma lemma) {
  const TxnId missed = lemma.path.front().from;
  const TxnId reader = lemma.path.back().to;
  conditions_.clear();
  if (lemma.source != missed) {
    conditions_.push_back({encoding_.commit(lemma.source), encoding_.commit(missed)});
  }
  // Of all the conditions, the likeliest to be wrong is the order of two writes close in time.
  const auto when = [&](TxnId t) -> std::int64_t {
    return encoding_.problem.when(encoding_.commit(t));
  };
  if (lemma.source != kInitialState && !encoding_.is_optional(missed) &&
      encoding_.sources.origin(lemma.read) == Origin::unique &&
      when(missed) - when(lemma.source) < when(reader) - when(missed)) {
    encoding_.problem.prefer(encoding_.commit(missed), encoding_.commit(lemma.source));
  }
  require_in(reader);
  if (lemma.source != reader) require_choice(lemma.read);
  for (const Lemma::Step& step : lemma.path) require_step(step);

  encoding_.problem.forbid(conditions_, {static_cast<std::uint16_t>(Rule::must_see), false,
                                         static_cast<std::uint32_t>(encoding_.lemmas.size())});
  encoding_.lemmas.push_back(std::move(lemma));
}

}  // namespace isoproof
