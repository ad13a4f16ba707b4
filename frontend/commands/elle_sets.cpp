#include "frontend/commands/elle_sets.h"

#include <fmt/core.h>

#include <map>

#include "model/history_copier.h"
#include "support/text.h"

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
    // It returned nil, which to `set` is no answer.
    if (history.query(scan).limit) continue;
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

SetDoubts doubts_about_sets(const History& recast, Model model) {
  struct Set {
    TxnId last_read;
    bool has_seen_a_change;
  };
  std::map<std::string, Set, std::less<>> sets;
  IdVector<KeyId, bool> is_found(recast.key_count());
  for (const OpId scan : recast.scans()) {
    sets[to_json(recast.query(scan).table)] = {recast.transaction_of(scan),
                                               recast.rows_of_scan(scan).size() > 0};
    for (const OpId row : recast.rows_of_scan(scan)) is_found[recast.op(row).key()] = true;
  }
  if (sets.empty()) return {.of_whole_set = "the set was never read"};
  const auto removes = [&](const Operation& op) {
    return recast.datum(op.value()) == Datum::null();
  };
  IdVector<KeyId, bool> is_removed(recast.key_count());
  for (const TxnId t : recast.transactions()) {
    for (const Operation& op : recast.ops(t)) {
      if (op.is_write() && removes(op)) is_removed[op.key()] = true;
    }
  }

  std::vector<TxnId> untested;
  std::string buffer;
  for (const TxnId t : recast.transactions()) {
    for (const Operation& op : recast.ops(t)) {
      if (!op.is_write()) continue;
      const std::optional<TableKey> parts =
          sets.contains("null") ? std::nullopt : split_key(recast.datum(op.key()), buffer);
      const std::string_view name = parts ? parts->table : "null";
      const auto set = sets.find(name);
      if (set == sets.end())
        return {.of_whole_set = fmt::format("the set {} was never read", printable(name))};
      if (removes(op) || is_found[op.key()] || recast.status(t) != Status::committed) continue;
      if (is_removed[op.key()] && recast.end(t) < recast.start(set->second.last_read)) {
        set->second.has_seen_a_change = true;
      } else {
        untested.push_back(t);
      }
    }
  }
  SetDoubts doubts;
  for (const auto& [name, set] : sets) {
    if (model != Model::set_full || set.has_seen_a_change) continue;
    doubts.of_whole_set =
        fmt::format("line {}: the last read has no element, so no add is known to have lasted",
                    recast.line(set.last_read));
  }
  if (untested.empty()) return doubts;
  doubts.of_adds = fmt::format(
      "line {}: no read tests this add{}: the last one lacks it, but may have come first. End the "
      "run with a read",
      recast.line(untested[0]),
      untested.size() > 1 ? fmt::format(" or {} more", untested.size() - 1) : "");
  return doubts;
}

}  // namespace isoproof::elle
