#include "model/query_store.h"

namespace isoproof {
namespace {

// In the order of the first parts.
constexpr Datum Query::*kSingleParts[] = {&Query::table,  &Query::from, &Query::to,
                                          &Query::prefix, &Query::min,  &Query::max};

}  // namespace

QueryId QueryStore::add(const Query& query) {
  for (std::size_t i = 0; i < std::size(kSingleParts); ++i) {
    if (query.*kSingleParts[i] != Datum::null()) add(static_cast<Part>(i), query.*kSingleParts[i]);
  }
  for (const auto& [part, list] : {std::pair{Part::keys, &query.keys}, {Part::in, &query.in}}) {
    if (!*list) continue;
    add(part);
    for (const Datum& member : **list) add(Part::member, member);
  }
  if (query.mod) {
    add(Part::modulus, Datum::of(query.mod->modulus));
    add(Part::remainder, Datum::of(query.mod->remainder));
  }
  if (query.limit) add(Part::limit, Datum::of_unsigned(*query.limit));
  if (query.reverse) add(Part::reverse);
  starts_.push_back(static_cast<std::uint32_t>(parts_.size()));
  return id_at<QueryId>(size() - 1);
}

Query QueryStore::operator[](QueryId id) const {
  Query query;
  std::vector<Datum>* list = nullptr;
  for (const TermId term : IdRange<TermId>{starts_[index(id)], starts_[index(id) + 1]}) {
    const Datum datum = data_[term];
    const Part part = parts_[term];
    if (part < Part::keys) query.*kSingleParts[static_cast<std::size_t>(part)] = datum;
    if (part == Part::keys || part == Part::in)
      list = &(part == Part::keys ? query.keys : query.in).emplace();
    if (part == Part::member) list->push_back(datum);
    if (part == Part::modulus) query.mod = {static_cast<std::int64_t>(datum.bits()), 0};
    if (part == Part::remainder) query.mod->remainder = static_cast<std::int64_t>(datum.bits());
    if (part == Part::limit) query.limit = datum.bits();
    if (part == Part::reverse) query.reverse = true;
  }
  return query;
}

}  // namespace isoproof
