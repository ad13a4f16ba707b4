#include "model/absent_reads.h"

#include <algorithm>

#include "model/history_copier.h"

namespace isoproof {
namespace {

constexpr std::uint32_t kUnranked = 0xffffffffU;
// These are as quickly tested again as looked up.
constexpr std::size_t kFewValues = 8;

bool sorts_first(const Datum& a, const Datum& b) { return std::is_lt(compare_data(a, b)); }

}  // namespace

AbsentReads::AbsentReads(const History& history, const IdVector<KeyId, ValueId>& nulls,
                         bool with_vacuous, SetMaker set_without)
    : history_(history),
      nulls_(nulls),
      with_vacuous_(with_vacuous),
      set_without_(std::move(set_without)),
      ranks_(history.key_count(), kUnranked),
      returned_by_(history.key_count(), 0) {
  IdVector<ValueId, KeyId> holder(history.value_count(), kNone<KeyId>);
  IdVector<KeyId, bool> is_written(history.key_count());
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!op.writes_register()) continue;
    holder[op.value()] = op.key();
    is_written[op.key()] = true;
  }
  for (const KeyId key : history.keys()) {
    holder[history.initial(key)] = key;
    holder[nulls[key]] = kNone<KeyId>;
  }
  held_ = {history.key_count(), [&](const auto& emit) {
             for (const ValueId v : ids<ValueId>(holder.size())) {
               if (holder[v] != kNone<KeyId>) emit(holder[v], v);
             }
           }};
  for (const KeyId key : history.keys()) {
    if (!held_[key].empty() || (with_vacuous && is_written[key]))
      keys_.push_back({history.datum(key), key});
  }
  std::ranges::sort(keys_, sorts_first, &Entry::datum);
  for (std::uint32_t rank = 0; rank < keys_.size(); ++rank) ranks_[keys_[rank].key] = rank;
}

const AbsentReads::Index& AbsentReads::index_of(const Datum& table) {
  if (table == Datum::null()) return keys_;
  if (!tables_) {
    tables_.emplace();
    ranks_in_table_.assign(history_.key_count(), kUnranked);
    for (const Entry& entry : keys_) {
      std::string buffer;
      std::optional<TableKey> parts = split_key(entry.datum, buffer);
      if (!parts) continue;
      if (!buffer.empty()) parts->key = Datum::of(unescaped_.emplace_back(buffer));
      (*tables_)[parts->table].push_back({parts->key, entry.key});
    }
    for (auto& [name, entries] : *tables_) {
      std::ranges::sort(entries, sorts_first, &Entry::datum);
      for (std::uint32_t rank = 0; rank < entries.size(); ++rank)
        ranks_in_table_[entries[rank].key] = rank;
    }
  }
  static const Index kNoKeys;
  const auto found = tables_->find(to_json(table));
  return found == tables_->end() ? kNoKeys : found->second;
}

std::span<const AbsentReads::Entry> AbsentReads::range_of(const Query& query,
                                                          std::span<const Operation> rows) {
  std::span<const Entry> range = index_of(query.table);
  const auto start_at = [&](const Datum& bound) {
    range = {std::ranges::lower_bound(range, bound, sorts_first, &Entry::datum), range.end()};
  };
  const auto end_at = [&](const Datum& bound) {
    range = {range.begin(), std::ranges::upper_bound(range, bound, sorts_first, &Entry::datum)};
  };
  if (query.from != Datum::null()) start_at(query.from);
  if (query.to != Datum::null()) end_at(query.to);
  if (query.prefix != Datum::null()) {
    start_at(query.prefix);
    range = {range.begin(), std::ranges::partition_point(range, [&](const Entry& entry) {
               return entry.datum.kind == Datum::Kind::text &&
                      entry.datum.text().starts_with(query.prefix.text());
             })};
  }
  if (!query.limit || rows.size() < *query.limit) return range;
  if (rows.empty()) return {};

  std::deque<std::string> buffers;
  std::vector<Datum> returned;
  for (const Operation& row : rows) {
    const Datum key = history_.datum(row.key());
    const auto parts =
        query.table != Datum::null() ? split_key(key, buffers.emplace_back()) : std::nullopt;
    returned.push_back(parts ? parts->key : key);
  }
  query.reverse ? start_at(std::ranges::min(returned, sorts_first))
                : end_at(std::ranges::max(returned, sorts_first));
  return range;
}

// Nothing if the condition has no bounds.
std::optional<std::span<const AbsentReads::Held>> AbsentReads::values_within(const Query& query) {
  Datum low = query.min;
  Datum high = query.max;
  if (query.in && !query.in->empty()) {
    low = std::ranges::min(*query.in, sorts_first);
    high = std::ranges::max(*query.in, sorts_first);
  }
  if (low == Datum::null() && high == Datum::null()) return std::nullopt;
  const auto datum_of = [&](const Held& held) { return history_.datum(held.value); };
  if (!by_value_) {
    by_value_.emplace();
    for (const Entry& entry : keys_) {
      for (const ValueId value : held_[entry.key]) by_value_->push_back({value, entry.key});
    }
    std::ranges::sort(*by_value_, sorts_first, datum_of);
  }
  std::span<const Held> within = *by_value_;
  if (low != Datum::null())
    within = {std::ranges::lower_bound(within, low, sorts_first, datum_of), within.end()};
  if (high != Datum::null())
    within = {within.begin(), std::ranges::upper_bound(within, high, sorts_first, datum_of)};
  return within;
}

// kNone if the read is left out.
ValueId AbsentReads::all_but(KeyId key, std::span<const ValueId> matching) {
  if (matching.empty() && !with_vacuous_) return kNone<ValueId>;
  return matching.size() == held_[key].size() ? nulls_[key] : set_without_(key, matching);
}

ValueId AbsentReads::all_that_fail(const Query& query, KeyId key) {
  matching_.clear();
  for (const ValueId value : held_[key]) {
    if (query.matches(history_.datum(value))) matching_.push_back(value);
  }
  return all_but(key, matching_);
}

void AbsentReads::add_by_keys(const Query& query, std::span<const Entry> range,
                              std::vector<Operation>& reads) {
  const bool has_condition = query.has_condition();
  KnownSets* known = nullptr;
  const auto accepted = [&](KeyId key) {
    if (!has_condition) return nulls_[key];
    if (held_[key].size() <= kFewValues) return all_that_fail(query, key);
    if (known == nullptr)
      known = &by_condition_[to_json(
          Query{.min = query.min, .max = query.max, .mod = query.mod, .in = query.in})];
    const auto [entry, is_new] = known->try_emplace(key);
    if (is_new) entry->second = all_that_fail(query, key);
    return entry->second;
  };
  for (const Entry& entry : range) {
    if (returned_by_[entry.key] == scan_ ||
        (query.keys && !query.covers(history_.datum(entry.key))))
      continue;
    const ValueId set = accepted(entry.key);
    if (set != kNone<ValueId>) reads.emplace_back(OpKind::absent, entry.key, set);
  }
}

void AbsentReads::add_by_values(const Query& query, std::span<const Entry> range,
                                std::span<const Held> candidates, std::vector<Operation>& reads) {
  const IdVector<KeyId, std::uint32_t>& ranks =
      query.table == Datum::null() ? ranks_ : ranks_in_table_;
  const std::uint32_t first = ranks[range.front().key];
  // Each by its key's place in the range.
  std::vector<std::pair<std::uint32_t, ValueId>> found;
  for (const auto [value, key] : candidates) {
    const std::uint32_t place = ranks[key] - first;
    if (place < range.size() && range[place].key == key && returned_by_[key] != scan_ &&
        query.matches(history_.datum(value))) {
      found.emplace_back(place, value);
    }
  }
  std::ranges::sort(found);
  for (auto next = found.begin(); next != found.end();) {
    const std::uint32_t place = next->first;
    for (matching_.clear(); next != found.end() && next->first == place; ++next)
      matching_.push_back(next->second);
    reads.emplace_back(OpKind::absent, range[place].key, all_but(range[place].key, matching_));
  }
}

void AbsentReads::add(const Query& query, std::span<const Operation> rows,
                      std::vector<Operation>& reads) {
  ++scan_;
  for (const Operation& row : rows) returned_by_[row.key()] = scan_;
  const std::span<const Entry> range = range_of(query, rows);
  if (range.empty()) return;
  const auto candidates = with_vacuous_ || query.keys ? std::nullopt : values_within(query);
  const std::size_t values_in_range = range.size() * held_.item_count() / keys_.size();
  if (candidates && candidates->size() < values_in_range)
    return add_by_values(query, range, *candidates, reads);
  add_by_keys(query, range, reads);
}

bool needs_vacuous_reads(const Guarantee& guarantee) {
  if (guarantee.has(Level::mixed)) return true;
  const auto count = [&](bool Sensitivity::*trait) {
    return std::ranges::count_if(guarantee.parts,
                                 [&](Level part) { return info(part).depends_on.*trait; });
  };
  return count(&Sensitivity::reads_from) > 0 &&
         count(&Sensitivity::reads_from) + count(&Sensitivity::read_states) > 1;
}

std::optional<History> with_reads_needed(const History& history,
                                         std::span<const Guarantee> guarantees) {
  if (!history.omits_vacuous_reads() || std::ranges::none_of(guarantees, needs_vacuous_reads))
    return std::nullopt;
  HistoryCopier copier(history);
  copier.builder().keep_vacuous_reads();
  return std::move(copier).copy_whole({});
}

}  // namespace isoproof
