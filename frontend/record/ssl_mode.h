// How much a MySQL connection asks of TLS.
#pragma once

#include "frontend/record/url.h"

namespace isoproof {

// MySQL's, each of which asks for more than the one before.
enum class SslMode : std::uint8_t { disabled, preferred, required, verify_ca, verify_identity };

// Without an ssl-mode, ssl= and the files that the URL names tell. Throws InputError.
SslMode ssl_mode_of(const Url& url);

}  // namespace isoproof
