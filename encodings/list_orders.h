#pragma once

#include "encodings/encoding.h"

namespace isoproof {

// A list that was read shows the order of the appends in it. With that order encoded, the read is
// like a register's read of the last append.
void encode_list_orders(Encoding& encoding, const Deadline& deadline);

}  // namespace isoproof
