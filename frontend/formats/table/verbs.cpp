#include "frontend/formats/table/verbs.h"

#include "frontend/formats/reader.h"
#include "frontend/formats/text/words.h"

namespace isoproof {

std::optional<RowVerb> find_verb(std::string_view word) {
  using enum RowVerb::Kind;
  if (word.ends_with(';')) word.remove_suffix(1);
  if (const std::optional<OpKind> kind = find_operation(word))
    return RowVerb{operation, *kind, {}, is_insert(word)};
  if (const std::optional<Status> status = find_status(word)) return RowVerb{outcome, {}, *status};
  if (is_one_of(word, "begin start begin_transaction begin_tran begin_work start_transaction")) {
    return RowVerb{begin};
  }
  if (is_one_of(word, "commit_transaction commit_tran commit_work end")) {
    return RowVerb{outcome, {}, Status::committed};
  }
  if (is_one_of(word, "rollback_transaction rollback_tran rollback_work")) {
    return RowVerb{outcome, {}, Status::aborted};
  }
  if (is_delete(word)) return RowVerb{deletion};
  if (is_one_of(word, "initial init")) return RowVerb{initial};
  return std::nullopt;
}

}  // namespace isoproof
