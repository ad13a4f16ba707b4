// Jepsen and Maelstrom histories, as EDN, JSON or text. docs/jepsen.md says what they mean.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>

#include "frontend/formats/reader.h"
#include "model/history.h"

namespace isoproof::jepsen {

// A history, or cycles from Elle's report.
bool recognises_edn(std::string_view head);
bool starts_edn_map(std::string_view head);
bool recognises_json(std::string_view head);
// history.txt or jepsen.log.
bool recognises_text(std::string_view head);
// Whether the text starts with one operation, and not any other map.
bool is_edn_operation(std::string_view text);
bool is_json_operation(std::string_view text);

// A run's test.jepsen.
bool is_binary_store(std::string_view head);
inline constexpr std::string_view kBinaryStoreRefusal =
    "this is Jepsen's binary store, which only Jepsen reads; give the run's history.edn, "
    "history.txt "
    "or jepsen.log";

History read_edn(Source& source);
History read_json(Source& source);
History read_text(Source& source);

Notes write_edn(const History& history, std::ostream& out);
Notes write_json(const History& history, std::ostream& out);
Notes write_text(const History& history, std::ostream& out);

// Throws InputError unless --value-shape can take the text.
void check_value_shape(std::string_view text);

// What to do about a workload that we know and do not check, as a sentence. Empty for other names.
std::string way_forward_for(std::string_view workload);

// The key of a history whose :read, :write and :cas operations name none.
inline constexpr std::string_view kSingleRegister = "register";

// The same for a lock, and its two values.
inline constexpr std::string_view kSingleLock = "lock";
inline constexpr std::string_view kFree = "free";
inline constexpr std::string_view kHeld = "held";

// Whether kSingleRegister is the only key.
bool is_single_register(const History& history);

// Whether the transaction could be one :read, :write or :cas, or has no operations.
bool is_register_operation(const History& history, TxnId t);

}  // namespace isoproof::jepsen
