#include "frontend/formats/drafts.h"

#include "frontend/formats/query_keys.h"
#include "frontend/formats/text/json_scanner.h"
#include "frontend/formats/text/queries.h"

namespace isoproof {

namespace {

constexpr std::size_t kNamesAhead = 6;

bool is_plain(const DraftOp& op) {
  return (op.kind == OpKind::read || op.kind == OpKind::write) && !op.has_failed && !op.is_insert;
}

}  // namespace

void parse_value(JsonScanner& json, DraftOp& op, std::vector<Datum>& elements) {
  if (op.kind == OpKind::scan) {
    const std::size_t first = elements.size();
    parse_json_rows(json, elements);
    op.length = static_cast<std::uint32_t>(elements.size() - first);
    return;
  }
  if (op.kind != OpKind::read || json.peek() != '[') {
    op.value = op.kind == OpKind::append ? json.datum("an element (any JSON but null)")
                                         : json.value("a value");
    return;
  }
  op.kind = OpKind::read_list;
  json.each_item("", [&] {
    elements.push_back(json.value("a list element", 1));
    ++op.length;
    check_record_size(json);
  });
}

void DraftBuilder::add_draft(TxnId t, const DraftOp& op, std::span<const Datum> elements) {
  if (op.kind == OpKind::scan) {
    scan(*op.query);
    for (std::size_t i = 0; i < elements.size(); i += 2) row(key(elements[i]), elements[i + 1]);
    return;
  }
  const KeyId k = key(op.key);
  if (op.is_insert) inserts_.push_back({t, k});
  if (op.kind == OpKind::read) return read(k, op.value);
  if (op.kind == OpKind::write) return write(k, op.value);
  if (op.kind == OpKind::read_list) return read_list(k, elements);
  op.kind == OpKind::append ? append(k, op.value) : read_not(k, op.value);
}

History DraftBuilder::finish(const Datum& other_initial, Source& source) && {
  const std::vector<Insert> inserts = std::move(inserts_);
  History history = static_cast<HistoryBuilder&&>(*this).finish(other_initial);
  check_for_query_keys(history, source);
  warn_of_inserts(history, inserts, source);
  return history;
}

// Another core has parsed the drafts, and fetching from its cache is slow. So the transactions'
// names are asked for early, and so is what the builder knows of their keys.
void Drafts::add_to(DraftBuilder& builder, const Deadline& deadline,
                    std::uint32_t first_line) const {
  Pacer pacer(deadline);
  std::vector<KeyId> keys;
  std::size_t next_op = 0;
  std::size_t next_element = 0;
  for (std::size_t i = 0; i < closed; ++i) {
    if (i + kNamesAhead < closed)
      __builtin_prefetch(transactions[i + kNamesAhead].header.name.value_or("").data());
    TransactionHeader header = transactions[i].header;
    header.line += first_line;
    const std::span<const DraftOp> own(ops.data() + next_op, transactions[i].ops_end - next_op);
    next_op += own.size();
    keys.clear();
    for (const DraftOp& op : own) {
      if (!is_plain(op)) break;
      builder.prefetch(keys.emplace_back(builder.key(op.key)));
    }
    const TxnId t = builder.begin(header);
    for (std::size_t j = 0; j < keys.size(); ++j)
      builder.read_or_write(own[j].kind, keys[j], own[j].value);
    pacer.tick(keys.size());
    for (const DraftOp& op : own.subspan(keys.size())) {
      pacer.tick();
      if (!op.has_failed || header.status == Status::aborted)
        builder.add_draft(t, op, std::span(elements).subspan(next_element, op.length));
      next_element += op.length;
    }
  }
}

void Drafts::clear() {
  transactions.clear();
  closed = 0;
  ops.clear();
  elements.clear();
  kept.clear();
  queries.clear();
}

}  // namespace isoproof
