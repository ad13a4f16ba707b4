#include "encodings/list_orders.h"

#include <algorithm>

namespace isoproof {
namespace {

using solver::kEnd;
using solver::Precedence;

class ListEncoder {
 public:
  ListEncoder(Encoding& encoding, const Deadline& deadline)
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

  void encode() {
    // Reads that must be explained are prefixes of the longest, which says all that they do.
    std::vector<Read> certain;
    IdVector<KeyId, Read> longest(history_.key_count(), Read{});
    for_each_read([&](TxnId t, OpId o) {
      const Origin origin = sources_.origin(o);
      if (!encoding_.demands.of(t).has(Demand::preread) || origin == Origin::impossible) return;
      const Read read{t, o, sources_.outside_part(t, o)};
      if (encoding_.is_optional(t)) return exact_order(read);
      certain.push_back(read);
      Read& best = longest[history_.op(o).key()];
      if (history_.node(read.list).length > history_.node(best.list).length) best = read;
    });
    for (const Read& read : longest) exact_order(read);
    for (const Read& read : certain) {
      if (read.list == kEmptyList || encoded_[read.list]) continue;
      encoding_.problem.forbid({}, because(Rule::incompatible_lists, read.operation));
      return;
    }
    for_each_read([&](TxnId t, OpId o) {
      const Demands demands = encoding_.demands.of(t);
      if (demands.has(Demand::lists_in_append_order) && !demands.has(Demand::preread)) {
        committed_order({t, o, history_.op(o).list()});
      }
    });
  }

 private:
  struct Read {
    TxnId reader = kNone<TxnId>;
    OpId operation = kNone<OpId>;
    ListId list = kEmptyList;
  };

  template <typename Visit>
  void for_each_read(const Visit& visit) {
    for (const TxnId t : encoding_.transactions) {
      pacer_.tick();
      for (const OpId o : history_.op_ids(t)) {
        if (history_.op(o).kind() == OpKind::read_list) visit(t, o);
      }
    }
  }

  // If the reader is in the execution, so is `first`, and before `second`.
  void order(const Read& read, TxnId first, TxnId second, Rule rule) {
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
  void exact_order(const Read& read) {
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

  // The list's committed elements appear once each, in the order appended. Each element is
  // compared with those before it, back to one that is certainly committed.
  void committed_order(const Read& read) {
    for (ListId list = read.list; list != kEmptyList && !encoded_[list];
         list = history_.node(list).prefix) {
      if (!encoding_.is_optional(read.reader)) encoded_[list] = true;
      const ValueId later = history_.node(list).last;
      if (!counts(later)) continue;
      for (ListId rest = history_.node(list).prefix; rest != kEmptyList;
           rest = history_.node(rest).prefix) {
        pacer_.tick();
        const ValueId earlier = history_.node(rest).last;
        if (!counts(earlier)) continue;
        committed_pair(read, earlier, later);
        if (!encoding_.is_optional(sources_.appender(earlier))) break;
      }
    }
  }

  bool counts(ValueId element) const {
    const TxnId appender = sources_.appender(element);
    if (appender == kNone<TxnId> || !encoding_.takes_part(appender)) return false;
    // Where nothing needs an unknown outcome to be a commit, it is best left out.
    return !encoding_.is_optional(appender) || encoding_.demands.anywhere().has(Demand::preread);
  }

  void committed_pair(const Read& read, ValueId earlier, ValueId later) {
    const TxnId first = sources_.appender(earlier);
    const TxnId second = sources_.appender(later);
    if (first == second && sources_.append(earlier) < sources_.append(later)) return;
    std::vector<Precedence> wrong;
    for (const TxnId t : {read.reader, first, second}) {
      if (encoding_.is_optional(t)) wrong.push_back({encoding_.commit(t), kEnd});
    }
    if (wrong.empty() && first != second) return order(read, first, second, Rule::append_order);
    wrong.push_back({encoding_.commit(second), first == second ? kEnd : encoding_.commit(first)});
    encoding_.problem.forbid(wrong, because(Rule::append_order, read.operation));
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

}  // namespace

void encode_list_orders(Encoding& encoding, const Deadline& deadline) {
  if (encoding.sources.has_lists()) ListEncoder(encoding, deadline).encode();
}

}  // namespace isoproof
