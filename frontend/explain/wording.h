// How transactions, keys, values and operations are spelt wherever a person reads them. The text is
// printable, and long keys, values and lists are abridged. Integers keep every digit.
#pragma once

#include <span>
#include <string>

#include "model/history.h"

namespace isoproof {

// Also takes kInitialState.
std::string show(const History& history, TxnId transaction);
std::string show(const History& history, SessionId session);
std::string show(const History& history, KeyId key);
std::string show(const History& history, ValueId value);
std::string show(const History& history, ListId list);
// However long the list, the elements in `focus` are shown.
std::string show(const History& history, ListId list, std::span<const Datum> focus);
// As in "r(x, 1)", "w(x, 2)" and "append(log, 7)".
std::string show(const History& history, OpId operation);

}  // namespace isoproof
