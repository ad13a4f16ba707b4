#include "frontend/formats/notation/notation.h"

#include <algorithm>

#include "frontend/formats/notation/syntax.h"
#include "frontend/formats/output.h"
#include "frontend/formats/text/atoms.h"
#include "frontend/formats/text/words.h"

namespace isoproof {
namespace {

History build(Script& script, Source& source) {
  std::ranges::stable_sort(script.steps, {}, &Script::Step::transaction);
  DraftBuilder builder;
  Pacer pacer(source.options().deadline);
  auto step = script.steps.begin();
  for (const Script::Transaction& transaction : script.transactions) {
    const TxnId t = builder.begin(transaction.header);
    for (; step != script.steps.end() && step->transaction == index(t); ++step) {
      pacer.tick();
      if (step->op) builder.add_draft(t, *step->op, step->elements);
    }
  }
  for (const auto& [key, value] : script.initial) builder.set_initial(builder.key(key), value);
  return std::move(builder).finish(initial_as_word(source), source);
}

void write_steps(const History& history, TxnId t, Output& out) {
  out << spell_name(history.name(t)) << '@';
  if (history.names_session(t)) out << spell_name(history.name(history.session(t)));
  out << ':';
  for (const OpId o : history.op_ids(t)) {
    if (history.op(o).in_scan()) continue;
    out << ' ' << history.op(o).verb() << '(' << spell_key(history, o) << ','
        << spell_value(history, o) << ')';
  }
  if (history.status(t) != Status::committed) out << ' ' << word_for(history.status(t));
  if (const auto time = history.start(t)) out << " start=" << *time;
  if (const auto time = history.end(t)) out << " end=" << *time;
  if (const auto time = history.commit_timestamp(t)) out << " commit_ts=" << *time;
  if (const auto level = history.level(t)) out << " level=" << info(*level).name;
  out << '\n';
}

}  // namespace

History read_notation(Source& source) {
  bool is_schedule = false;
  History history = read_with_clocks(source, [&](Clocks& clocks) {
    Script script;
    parse_script(source, clocks, script);
    complete_script(source, script);
    is_schedule = script.is_schedule();
    return build(script, source);
  });
  if (is_schedule) source.circumstances().time_unit.reset();
  return history;
}

Notes write_notation(const History& history, std::ostream& out) {
  Output output(out);
  // Null is spelt out too, or the reader would infer another value.
  output << "initial:";
  for (const KeyId k : history.keys()) {
    if (history.is_list(k) || k == history.scan_key()) continue;
    output << ' ' << spell_atom(history.datum(k)) << '='
           << spell_atom(history.datum(history.initial(k)));
  }
  output << '\n';
  for (const TxnId t : history.transactions()) write_steps(history, t, output);
  return {};
}

}  // namespace isoproof
