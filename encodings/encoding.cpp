#include "encodings/encoding.h"

#include "encodings/commit_tests.h"
#include "encodings/list_orders.h"
#include "encodings/read_states.h"
#include "encodings/session_tests.h"
#include "model/for_each_op.h"

namespace isoproof {
namespace {

// An unknown outcome is settled when a read that must be explained has no other explanation.
IdVector<TxnId, bool> find_committed(Encoding& encoding) {
  const History& history = encoding.history;
  IdVector<TxnId, bool> committed(history.transaction_count());
  std::vector<TxnId> readers;
  bool any_unknown = false;
  for (const TxnId t : history.transactions()) {
    committed[t] = history.status(t) == Status::committed;
    any_unknown = any_unknown || history.status(t) == Status::unknown;
    if (committed[t]) readers.push_back(t);
  }
  if (!any_unknown) return committed;

  const auto settle = [&](TxnId writer, OpId read) {
    if (writer == kInitialState || committed[writer]) return;
    committed[writer] = true;
    encoding.proofs_of_commit.emplace_back(writer, read);
    readers.push_back(writer);
  };
  IdVector<ListId, bool> visited(history.list_count(), false);
  while (!readers.empty()) {
    const TxnId t = readers.back();
    readers.pop_back();
    if (!encoding.demands.of(t).has(Demand::preread)) continue;
    for (const OpId o : history.op_ids(t)) {
      if (!encoding.sources.has_one_source(o)) continue;
      settle(encoding.sources.source(o), o);
      if (!history.op(o).reads_list()) continue;
      for (ListId list = history.op(o).list(); !visited[list]; list = history.node(list).prefix) {
        visited[list] = true;
        settle(encoding.sources.last_appender(list), o);
      }
    }
  }
  return committed;
}

void add_commit_points(Encoding& encoding, std::span<const TxnId> likely_order) {
  const IdVector<TxnId, bool> committed = find_committed(encoding);
  // Leaving out a transaction that nobody observed only removes constraints.
  const bool keep_unobserved = encoding.demands.depends_on_untested_reads();
  const bool reads_matter = encoding.demands.anywhere().has(Demand::preread);
  encoding.commits.assign(encoding.history.transaction_count(), kNone<PointId>);
  encoding.transactions.reserve(likely_order.size());
  for (const TxnId t : likely_order) {
    if (!committed[t] && !keep_unobserved && !(reads_matter && encoding.sources.may_be_observed(t)))
      continue;
    const auto when = static_cast<std::uint32_t>(encoding.transactions.size() + 1);
    encoding.commits[t] = encoding.add_point({Role::commit, t}, when, !committed[t]);
    encoding.transactions.push_back(t);
  }
}

// Some levels never ask who else writes a key.
bool needs_writes(const Encoding& encoding) {
  const Demands demands = encoding.demands.anywhere();
  return demands.has_any(kStates) || demands.has_any(kReadPoints) || demands.has_any(kVisibility) ||
         encoding.sources.has_lists() || encoding.sources.has_ambiguous_reads();
}

// Growing would copy, and touch twice the memory.
void reserve(Encoding& encoding, bool tests_everyone) {
  const Demands demands = encoding.demands.anywhere();
  const std::size_t transactions = encoding.history.transaction_count();
  const std::size_t writes = needs_writes(encoding) ? encoding.sources.last_write_count() : 0;
  const std::size_t reads =
      demands.has(Demand::preread) ? encoding.sources.outside_read_count() : 0;
  std::size_t befores = reads + transactions;
  std::size_t untoucheds = 0;
  if (demands.has_any(kStates)) untoucheds = reads;
  if (demands.has(Demand::complete_state) && !demands.has(Demand::state_is_parent)) {
    befores += transactions;
    untoucheds += writes;
  }
  if (demands.has_any(kReadPoints) && tests_everyone) {
    befores += 2 * (reads + transactions);
    untoucheds += reads;
  }
  if (demands.has_any(kRealTime)) befores += 2 * transactions;
  if (encoding.sources.has_lists()) befores += writes;
  encoding.problem.reserve(writes, befores, untoucheds);
}

void add_writes(Encoding& encoding) {
  for_each_op(
      encoding.history, encoding.transactions,
      [&](TxnId, OpId o) { return encoding.sources.is_last_write(o); },
      [&](TxnId t, OpId o) {
        encoding.problem.add_write(cell_of(encoding.history.op(o).key()), encoding.commit(t));
      });
}

}  // namespace

Encoding encode(const Sources& sources, std::span<const TxnId> likely_order,
                const Guarantee& guarantee, std::span<const SessionId> tested,
                const Deadline& deadline, const Shortcuts& shortcuts) {
  const History& history = sources.history();
  Encoding encoding{sources, history, DemandTable(history, guarantee, tested),
                    solver::Problem(history.key_count())};
  reserve(encoding, tested.empty());
  add_commit_points(encoding, likely_order);
  if (needs_writes(encoding)) add_writes(encoding);
  deadline.check();
  encode_list_orders(encoding, deadline);
  ReadEncoder reads(encoding, shortcuts);
  const IdVector<TxnId, PointId> states = encode_commit_tests(encoding, reads, deadline);
  encode_session_tests(encoding, reads, states, guarantee.has(Level::mixed), deadline);
  reads.finish(deadline);
  return encoding;
}

}  // namespace isoproof
