#include "frontend/commands/elle_sets.h"

#include <map>

#include "model/history_copier.h"

namespace isoproof::elle {

History as_set_checker_sees_it(const History& history, Model model, const Deadline& deadline) {
  // The one goes by completions, and the other by invocations.
  const auto time_of = [&](OpId scan) {
    const TxnId t = history.transaction_of(scan);
    return model == Model::set ? history.end(t) : history.start(t);
  };
  std::map<std::string, OpId> last_reads;
  for (const OpId scan : history.scans()) {
    OpId& last = last_reads.try_emplace(to_json(history.query(scan).table), scan).first->second;
    if (time_of(scan) >= time_of(last)) last = scan;
  }
  IdVector<OpId, bool> is_kept(history.operation_count());
  IdVector<KeyId, bool> is_found_last(history.key_count());
  for (const auto& [set, scan] : last_reads) {
    is_kept[scan] = true;
    for (const OpId row : history.rows_of_scan(scan))
      is_kept[row] = is_found_last[history.op(row).key()] = true;
  }

  HistoryCopier copier(history);
  HistoryBuilder& builder = copier.builder();
  Pacer pacer(deadline);
  for (const TxnId t : history.transactions()) {
    TransactionHeader header = header_of(history, t);
    if (header.status == Status::aborted)
      header = {.name = header.name,
                .status = Status::unknown,
                .start = header.start,
                .line = header.line};
    builder.begin(header);
    for (const OpId o : history.op_ids(t)) {
      pacer.tick();
      const Operation& op = history.op(o);
      if (is_kept[o] || (!op.is_scan() && !op.in_scan())) {
        copier.copy(o);
      } else if (model == Model::set_full && op.is_row() && !is_found_last[op.key()]) {
        builder.read(builder.key(history.datum(op.key())), history.datum(op.value()));
      }
    }
  }
  return std::move(builder).finish();
}

}  // namespace isoproof::elle
