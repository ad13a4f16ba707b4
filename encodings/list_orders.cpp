#include "encodings/list_orders.h"

#include <algorithm>
#include <unordered_map>

namespace isoproof {
namespace {

using solver::kEnd;
using solver::Precedence;

struct ListRead {
  TxnId reader = kNone<TxnId>;
  OpId operation = kNone<OpId>;
  ListId list = kEmptyList;
};

std::vector<ListRead> list_reads(const Encoding& encoding) {
  std::vector<ListRead> reads;
  for (const TxnId t : encoding.transactions) {
    for (const OpId o : encoding.history.op_ids(t)) {
      const Operation& op = encoding.history.op(o);
      if (op.reads_list()) reads.push_back({t, o, op.list()});
    }
  }
  return reads;
}

// Under preread, a list is the key's first appends, whole and in order.
class ExactLists {
 public:
  ExactLists(Encoding& encoding, const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        sources_(encoding.sources),
        pacer_(deadline),
        appenders_(history_.key_count(),
                   [&](const auto& emit) {
                     for (const solver::Write& write : encoding.problem.writes()) {
                       emit(KeyId{index(write.cell)}, encoding.points[write.writer].transaction);
                     }
                   }),
        in_list_(history_.transaction_count(), kNone<OpId>),
        encoded_(history_.list_count(), false) {}

  void encode(std::span<const ListRead> reads) {
    // Reads that must be explained are prefixes of the longest, which says all that they do.
    std::vector<ListRead> certain;
    IdVector<KeyId, ListRead> longest(history_.key_count(), ListRead{});
    for (const auto [t, o, whole] : reads) {
      pacer_.tick();
      if (!encoding_.demands.of(t).has(Demand::preread) || sources_.origin(o) == Origin::impossible)
        continue;
      const ListRead read{t, o, sources_.outside_part(t, o)};
      if (encoding_.is_optional(t)) {
        exact_order(read);
        continue;
      }
      certain.push_back(read);
      ListRead& best = longest[history_.op(o).key()];
      if (history_.node(read.list).length > history_.node(best.list).length) best = read;
    }
    for (const ListRead& read : longest) exact_order(read);
    for (const ListRead& read : certain) {
      if (read.list == kEmptyList || encoded_[read.list]) continue;
      encoding_.problem.forbid({}, because(Rule::incompatible_lists, read.operation));
      return;
    }
  }

 private:
  // If the reader is in the execution, so is `first`, and before `second`.
  void order(const ListRead& read, TxnId first, TxnId second, Rule rule) {
    const solver::Reason reason = because(rule, read.operation);
    if (encoding_.is_optional(read.reader)) {
      encoding_.problem.forbid({{encoding_.commit(second), encoding_.commit(first)},
                                {encoding_.commit(read.reader), kEnd}},
                               reason);
    } else {
      encoding_.problem.before(encoding_.commit(first), encoding_.commit(second), reason);
    }
  }

  // The list's appenders are the key's first, in this order.
  void exact_order(const ListRead& read) {
    if (read.list == kEmptyList) return;
    const TxnId last = sources_.last_appender(read.list);
    TxnId next = last;
    for (ListId list = read.list; list != kEmptyList; list = history_.node(list).prefix) {
      pacer_.tick();
      const TxnId appender = sources_.last_appender(list);
      if (appender != next) order(read, appender, next, Rule::append_order);
      next = appender;
      in_list_[appender] = read.operation;
      if (!encoding_.is_optional(read.reader)) encoded_[list] = true;
    }
    for (const TxnId other : appenders_[history_.op(read.operation).key()]) {
      pacer_.tick();
      if (in_list_[other] != read.operation) order(read, last, other, Rule::append_not_seen);
    }
  }

  Encoding& encoding_;
  const History& history_;
  const Sources& sources_;
  Pacer pacer_;
  Groups<KeyId, TxnId> appenders_;
  // The read whose list last held the transaction.
  IdVector<TxnId, OpId> in_list_;
  // Lists whose order already binds every execution.
  IdVector<ListId, bool> encoded_;
};

// Under read-uncommitted, the elements of a list that the execution appends are a prefix of the
// key's final list. A prefix of a prefix is one too, so only lists that no other extends count.
class PrefixLists {
 public:
  PrefixLists(Encoding& encoding, const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        sources_(encoding.sources),
        pacer_(deadline),
        elements_(history_.key_count(),
                  [&](const auto& emit) {
                    for (const TxnId t : encoding.transactions) {
                      for (const Operation& op : history_.ops(t)) {
                        if (op.appends() && counts(op.value())) emit(op.key(), op.value());
                      }
                    }
                  }),
        in_list_(history_.value_count(), kNone<OpId>) {
    strip_lists();
  }

  void encode(std::vector<ListRead> reads) {
    for (ListRead& read : reads) read.list = stripped_[read.list];
    std::ranges::stable_sort(reads, std::greater(),
                             [&](const ListRead& read) { return nodes_[read.list].length; });
    IdVector<ListId, bool> encoded(nodes_.size(), false);
    IdVector<KeyId, int> sure_lists(history_.key_count(), 0);
    for (const ListRead& read : reads) {
      // Two sure lists that part ways are a contradiction, and more would cost a pass each.
      int& sure = sure_lists[history_.op(read.operation).key()];
      if (read.list == kEmptyList || encoded[read.list] || sure == 2) continue;
      bool is_sure = !encoding_.is_optional(read.reader);
      for (ListId list = read.list; list != kEmptyList; list = nodes_[list].prefix) {
        const ValueId element = nodes_[list].last;
        if (!encoded[list]) follows(read, nodes_[list].prefix, element, Rule::append_order);
        if (!encoding_.is_optional(read.reader)) encoded[list] = true;
        in_list_[element] = read.operation;
        is_sure = is_sure && !encoding_.is_optional(sources_.appender(element));
      }
      for (const ValueId other : elements_[history_.op(read.operation).key()]) {
        if (in_list_[other] != read.operation)
          follows(read, read.list, other, Rule::append_not_seen);
      }
      sure += is_sure ? 1 : 0;
    }
  }

 private:
  bool counts(ValueId element) const {
    const TxnId appender = sources_.appender(element);
    return appender != kNone<TxnId> && encoding_.takes_part(appender);
  }

  // Takes the elements that do not count out of every list.
  void strip_lists() {
    std::unordered_map<std::uint64_t, ListId> known;
    for (std::size_t i = 1; i < history_.list_count(); ++i) {
      pacer_.tick();
      const ListNode& node = history_.node(id_at<ListId>(i));
      ListId list = stripped_[node.prefix];
      if (counts(node.last)) {
        const auto [entry, is_new] =
            known.try_emplace(std::uint64_t{index(list)} << 32 | index(node.last));
        if (is_new) entry->second = nodes_.add({list, node.last, nodes_[list].length + 1});
        list = entry->second;
      }
      stripped_.push_back(list);
    }
  }

  // `later` is appended after the list's elements, back to one that is certainly committed.
  void follows(const ListRead& read, ListId list, ValueId later, Rule rule) {
    for (; list != kEmptyList; list = nodes_[list].prefix) {
      pacer_.tick();
      order(read, nodes_[list].last, later, rule);
      if (!encoding_.is_optional(sources_.appender(nodes_[list].last))) break;
    }
  }

  void order(const ListRead& read, ValueId earlier, ValueId later, Rule rule) {
    const TxnId first = sources_.appender(earlier);
    const TxnId second = sources_.appender(later);
    if (first == second && sources_.append(earlier) < sources_.append(later)) return;
    const solver::Reason reason =
        because(first == second ? Rule::append_order : rule, read.operation);
    std::vector<Precedence> wrong;
    for (const TxnId t : {read.reader, first, second}) {
      if (encoding_.is_optional(t)) wrong.push_back({encoding_.commit(t), kEnd});
    }
    if (wrong.empty() && first != second)
      return encoding_.problem.before(encoding_.commit(first), encoding_.commit(second), reason);
    wrong.push_back({encoding_.commit(second), first == second ? kEnd : encoding_.commit(first)});
    encoding_.problem.forbid(wrong, reason);
  }

  Encoding& encoding_;
  const History& history_;
  const Sources& sources_;
  Pacer pacer_;
  Groups<KeyId, ValueId> elements_;
  // The read whose list last held the element.
  IdVector<ValueId, OpId> in_list_;
  // The stripped lists, and which of them each of the history's lists becomes.
  IdVector<ListId, ListNode> nodes_{ListNode{kEmptyList, kNone<ValueId>, 0}};
  IdVector<ListId, ListId> stripped_{kEmptyList};
};

}  // namespace

void encode_list_orders(Encoding& encoding, const Deadline& deadline) {
  if (!encoding.sources.has_lists()) return;
  std::vector<ListRead> reads = list_reads(encoding);
  ExactLists(encoding, deadline).encode(reads);
  std::erase_if(reads, [&](const ListRead& read) {
    const Demands demands = encoding.demands.of(read.reader);
    return demands.has(Demand::preread) || !demands.has(Demand::lists_are_prefixes);
  });
  if (!reads.empty()) PrefixLists(encoding, deadline).encode(std::move(reads));
}

std::optional<Fork> find_fork(const Encoding& encoding, OpId read) {
  const History& history = encoding.history;
  const Sources& sources = encoding.sources;
  const std::vector<ValueId> mine = history.elements(history.op(read).list());
  for (const auto [t, o, list] : list_reads(encoding)) {
    if (encoding.is_optional(t) || !encoding.demands.of(t).has(Demand::preread) ||
        history.op(o).key() != history.op(read).key() || sources.origin(o) == Origin::impossible)
      continue;
    const std::vector<ValueId> other = history.elements(list);
    const auto [a, b] = std::ranges::mismatch(mine, other);
    if (a != mine.end() && b != other.end())
      return Fork{o, sources.appender(*a), sources.appender(*b)};
  }
  return std::nullopt;
}

}  // namespace isoproof
