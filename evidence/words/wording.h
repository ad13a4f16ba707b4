// How transactions, keys, values and operations are spelt wherever a person reads them. The text is
// printable, and long keys, values and lists are abridged by default. Integers keep every digit.
#pragma once

#include <span>
#include <string>

#include "model/history.h"

namespace isoproof {

enum class Length : std::uint8_t { abridged, whole };

std::string show(const Datum& datum, Length length = Length::abridged);
// Also takes kInitialState.
std::string show(const History& history, TxnId transaction, Length length = Length::abridged);
std::string show(const History& history, SessionId session, Length length = Length::abridged);
std::string show(const History& history, KeyId key, Length length = Length::abridged);
std::string show(const History& history, ValueId value, Length length = Length::abridged);
// However long the list, the elements in `focus` are shown.
std::string show(const History& history, ListId list, std::span<const Datum> focus = {},
                 Length length = Length::abridged);
// As in "r(x, 1)", "w(x, 2)", "append(log, 7)", and "scan(room1/)" with its "row(x, 1)" and
// "no-row(y)".
std::string show(const History& history, OpId operation, Length length = Length::abridged);

// As in "10,000".
std::string with_commas(std::uint64_t number);
// As in "1 session" and "10,000 sessions". The plural defaults to the noun and an "s".
std::string counted(std::uint64_t number, std::string_view noun, std::string_view plural = {});

}  // namespace isoproof
