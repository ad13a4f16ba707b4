// Jepsen and Maelstrom histories, as EDN or JSON. docs/jepsen.md says what they mean.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string_view>

#include "frontend/formats/reader.h"
#include "model/history.h"

namespace isoproof::jepsen {

bool recognises_edn(std::string_view head);
bool recognises_json(std::string_view head);

History read_edn(Source& source);
History read_json(Source& source);

Notes write_edn(const History& history, std::ostream& out);
Notes write_json(const History& history, std::ostream& out);

// The history in a run's folder: history.edn or else history.json, perhaps compressed.
std::optional<std::filesystem::path> find_history_file(const std::filesystem::path& folder);

// The key of a history whose :read, :write and :cas operations name none.
inline constexpr std::string_view kSingleRegister = "register";

// Whether that is the only key.
bool is_single_register(const History& history);

// Whether the transaction could be one :read, :write or :cas, or has no operations.
bool is_register_operation(const History& history, TxnId t);

}  // namespace isoproof::jepsen
