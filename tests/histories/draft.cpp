#include "tests/histories/draft.h"

#include <sstream>

#include "frontend/formats/formats.h"
#include "model/history_builder.h"

namespace isoproof::tests {
namespace {

Datum datum_of(int value) { return value == 0 ? Datum::null() : Datum::of(value); }

void add(HistoryBuilder& builder, const Draft::Op& op, bool is_list) {
  const KeyId key = id_at<KeyId>(op.key);
  std::vector<Datum> data;
  data.reserve(op.values.size());
  for (const int value : op.values) data.push_back(datum_of(value));
  if (is_list) return op.writes ? builder.append(key, data.at(0)) : builder.read_list(key, data);
  return op.writes ? builder.write(key, data.at(0)) : builder.read(key, data.at(0));
}

}  // namespace

Draft Draft::of(const History& history) {
  const auto number = [&](ValueId value) {
    return history.datum(value) == Datum::null() ? 0 : static_cast<int>(index(value)) + 1;
  };
  Draft draft;
  for (const KeyId key : history.keys()) {
    draft.keys.push_back({history.is_list(key), number(history.initial(key))});
  }
  for (const TxnId t : history.transactions()) {
    Transaction copy{std::nullopt,   history.status(t),           history.start(t),
                     history.end(t), history.commit_timestamp(t), history.level(t)};
    if (history.names_session(t)) copy.session = index(history.session(t));
    for (const Operation& op : history.ops(t)) {
      copy.ops.push_back({op.is_write(), index(op.key()), {}});
      const bool is_list = op.reads_list();
      for (const ValueId value : is_list ? history.elements(op.list()) : std::vector{op.value()}) {
        copy.ops.back().values.push_back(number(value));
      }
    }
    draft.transactions.push_back(std::move(copy));
  }
  return draft;
}

History Draft::build() const {
  HistoryBuilder builder;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const KeyId key = builder.key(Datum::of("k" + std::to_string(k)));
    if (!keys[k].is_list) builder.set_initial(key, datum_of(keys[k].initial));
  }
  for (const Transaction& t : transactions) {
    const std::string session = "s" + std::to_string(t.session.value_or(0));
    TransactionHeader header{{}, {}, t.status, t.start, t.end, t.commit_timestamp, t.level};
    if (t.session) header.session = session;
    builder.begin(header);
    for (const Op& op : t.ops) add(builder, op, keys[op.key].is_list);
  }
  return std::move(builder).finish();
}

History history_of(std::string_view lines) {
  return parse_history(lines, {.format = "jsonl"}).history;
}

std::string lines_of(const History& history) {
  std::ostringstream out;
  write_history(history, "jsonl", out);
  return out.str();
}

}  // namespace isoproof::tests
