#pragma once

#include "frontend/verify/names.h"
#include "kernel/certificate.h"

namespace isoproof {

// Reads what write_proof() wrote. Throws InputError.
Certificate read_proof(const std::string& json, const HistoryNames& names);

}  // namespace isoproof
