#pragma once

#include <optional>

#include "encodings/encoding.h"

namespace isoproof {

// A list that was read shows the order of the appends in it. With that order encoded, the read is
// like a register's read of the last append.
void encode_list_orders(Encoding& encoding, const Deadline& deadline);

// Where the list of a read and that of another first differ.
struct Fork {
  OpId other_read;
  TxnId appender;
  TxnId other_appender;
};

// For the subject of Rule::incompatible_lists.
std::optional<Fork> find_fork(const Encoding& encoding, OpId read);

}  // namespace isoproof
