#include "model/fingerprint.h"

#include <fmt/core.h>

#include <bit>

namespace isoproof {
namespace {

// Saved results depend on these numbers, so it shares no code with the hash tables.
class Hash {
 public:
  Hash& add(std::uint64_t word) {
    state_ = std::rotl((state_ ^ word) * 0x9e3779b97f4a7c15ULL, 29);
    return *this;
  }
  Hash& add(std::string_view text) {
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      word = word << 8 | static_cast<unsigned char>(text[i]);
      if (i % 8 == 7) add(word);
    }
    return add(word).add(text.size());
  }
  Hash& add(const Datum& datum) {
    // Some formats hold JSON as text, and converting between them keeps the fingerprint.
    const Datum::Kind kind = datum.has_text() ? Datum::Kind::text : datum.kind;
    add(static_cast<std::uint64_t>(kind) + (datum.version().write_id << 3));
    return datum.has_text() ? add(datum.text()) : add(datum.bits() + datum.version().writer);
  }
  Hash& add(std::optional<Time> time) {
    return add(std::uint64_t{time.has_value()}).add(static_cast<std::uint64_t>(time.value_or(0)));
  }
  std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0x243f6a8885a308d3ULL;
};

IdVector<KeyId, Hash> key_hashes(const History& history) {
  IdVector<KeyId, Hash> hashes(history.key_count());
  for (const KeyId key : history.keys()) {
    hashes[key].add(history.datum(key));
    if (!history.is_list(key)) hashes[key].add(history.datum(history.initial(key)));
  }
  return hashes;
}

IdVector<ListId, Hash> list_hashes(const History& history) {
  IdVector<ListId, Hash> hashes(history.list_count());
  for (const ListId list : ids<ListId>(history.list_count())) {
    if (list == kEmptyList) continue;
    const ListNode& node = history.node(list);
    hashes[list] = Hash(hashes[node.prefix]).add(history.datum(node.last));
  }
  return hashes;
}

}  // namespace

std::string fingerprint(const History& history) {
  const IdVector<KeyId, Hash> keys = key_hashes(history);
  const IdVector<ListId, Hash> lists = list_hashes(history);
  Hash whole;
  for (const TxnId t : history.transactions()) {
    Hash header;
    header.add(history.name(t)).add(history.name(history.session(t)));
    header.add(static_cast<std::uint64_t>(history.status(t)));
    header.add(history.start(t)).add(history.end(t));
    if (const auto level = history.level(t)) header.add(info(*level).name);
    whole.add(header.value());
    for (const OpId o : history.op_ids(t)) {
      const Operation& op = history.op(o);
      // They follow from the rest.
      if (op.is_absent()) continue;
      Hash hash = keys[op.key()];
      if (op.is_scan()) hash.add(to_json(history.standalone_query(o)));
      if (op.reads_list()) {
        hash.add(lists[op.list()].value());
      } else {
        hash.add(history.datum(history.named_value(op)));
      }
      whole.add(hash.value() + static_cast<std::uint64_t>(op.kind()));
    }
  }
  // A scan may cover a key that has nothing but an initial value. Keys come in no fixed order.
  if (history.has_scans()) {
    std::uint64_t initial_state = 0;
    for (const KeyId key : history.keys()) {
      if (history.datum(history.initial(key)) != Datum::null()) initial_state += keys[key].value();
    }
    whole.add(initial_state);
  }
  return fmt::format("{:016x}", whole.value());
}

}  // namespace isoproof
