#include "frontend/record/ssl_mode.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "support/errors.h"

namespace isoproof {

SslMode ssl_mode_of(const Url& url) {
  constexpr std::array<std::string_view, 5> kModes{"DISABLED", "PREFERRED", "REQUIRED", "VERIFY_CA",
                                                   "VERIFY_IDENTITY"};
  const bool has_authority = !url.setting("ssl-ca").empty();
  std::string name = url.setting("ssl-mode");
  const std::optional<bool> wants_tls = url.wants_tls();
  if (name.empty()) {
    if (wants_tls == false) return SslMode::disabled;
    if (has_authority) return SslMode::verify_identity;
    const bool has_identity = !(url.setting("ssl-cert") + url.setting("ssl-key")).empty();
    return wants_tls == true || has_identity ? SslMode::required : SslMode::preferred;
  }
  for (char& c : name)
    c = c == '-' ? '_' : static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  const auto* found = std::ranges::find(kModes, name);
  if (found == kModes.end()) {
    throw InputError(
        "bad database URL: ssl-mode must be DISABLED, PREFERRED, REQUIRED, VERIFY_CA or "
        "VERIFY_IDENTITY");
  }
  const auto mode = static_cast<SslMode>(found - kModes.begin());
  if (wants_tls == true ? mode < SslMode::required : wants_tls && mode != SslMode::disabled)
    throw InputError("bad database URL: ssl and ssl-mode disagree");
  if (mode >= SslMode::verify_ca && !has_authority)
    throw InputError("bad database URL: that ssl-mode needs ssl-ca, the certificate to trust");
  return mode;
}

}  // namespace isoproof
