// Connector/C has one switch for verification, and what it does has changed:
//
//   version       off                                 on
//   up to 3.3     with OpenSSL the chain, else none   the chain and the name
//   3.4.0, 3.4.1  none                                the chain and the name
//   from 3.4.2    none                                no name for 127.0.0.1, ::1 or a socket
//
// An environment variable also turns the last off. So we ask OpenSSL ourselves what it found.
#ifdef ISOPROOF_WITH_MYSQL

#include "frontend/record/mysql_tls.h"

#include <errmsg.h>
#include <ma_pvio.h>

#include <cstdlib>

#include "frontend/record/database.h"
#include "frontend/record/libmariadb.h"
#include "frontend/record/ssl_mode.h"

namespace isoproof {
namespace {

// Older headers lack these. The first came with 3.4.0, and the second with 3.4.2.
constexpr auto kOptBulkUnitResults = static_cast<mysql_option>(7030);
constexpr auto kOptTlsVerificationCallback = static_cast<mysql_option>(7031);
constexpr my_bool kSwitchOff = 0;

// How MARIADB_TLS starts in every version. Its header cannot be included on its own.
struct TlsSession {
  void* data;
  MARIADB_PVIO* transport;
  void* ssl;
};

// A version number will not do: 3.4 calls itself 10.8.8, or after the server that it came with.
bool knows_option(mysql_option option, const void* value) {
  return libmariadb().mysql_options(new_mysql_handle().get(), option, value) == 0;
}

bool uses_openssl() {
  const char* library = "";
  libmariadb().mariadb_get_infov(nullptr, MARIADB_TLS_LIBRARY, &library);
  return std::string_view(library).starts_with("OpenSSL");
}

bool can_ask_openssl() { return uses_openssl() && libmariadb().has("OPENSSL_sk_value"); }

// In the OpenSSL that the connector uses, which need not be the system's.
template <typename Result, typename... Parameters>
Result call_openssl(const char* function, Parameters... arguments) {
  return reinterpret_cast<Result (*)(Parameters...)>(libmariadb().find(function))(arguments...);
}

// Null if the server's certificate passes.
const char* certificate_fault(const TlsSession& session, SslMode mode) {
  void* const chain = call_openssl<void*>("SSL_get_peer_cert_chain", session.ssl);
  void* const certificate = call_openssl<void*>("OPENSSL_sk_value", chain, 0);
  if (certificate == nullptr) return "the server has no certificate";
  if (const long error = call_openssl<long>("SSL_get_verify_result", session.ssl); error != 0)
    return call_openssl<const char*>("X509_verify_cert_error_string", error);
  if (mode != SslMode::verify_identity) return nullptr;
  const char* const host = session.transport->mysql->host;
  const bool names_host = call_openssl<int>("X509_check_host", certificate, host, std::size_t{0},
                                            0U, static_cast<char**>(nullptr)) == 1 ||
                          call_openssl<int>("X509_check_ip_asc", certificate, host, 0U) == 1;
  return names_host ? nullptr : "the server's certificate is for another host";
}

// Takes the place of the connector's own check, before it logs in.
template <SslMode mode>
int refuses_certificate(TlsSession* session, unsigned /*checks*/) {
  const char* const fault = certificate_fault(*session, mode);
  if (fault == nullptr) return 0;
  session->transport->set_error(session->transport->mysql, CR_SSL_CONNECTION_ERROR, "HY000",
                                "TLS/SSL error: %s", fault);
  return 1;
}

void require_own_checks(const Url& url, SslMode mode) {
  if (std::getenv("MARIADB_TLS_DISABLE_PEER_VERIFICATION") != nullptr)
    throw DatabaseError("MARIADB_TLS_DISABLE_PEER_VERIFICATION turns off what the URL asks for");
  const std::string host = url.setting("host");
  if (mode == SslMode::verify_identity &&
      (host == "127.0.0.1" || host == "::1" || !url.setting("socket").empty())) {
    throw DatabaseError(
        "this client library does not check a local server's name: give the host by its name, or "
        "use ssl-mode=VERIFY_CA");
  }
}

// Returns whether the connector's switch must be on.
bool arrange_verification(MYSQL& handle, const Url& url, SslMode mode) {
  const bool checks_name = mode == SslMode::verify_identity;
  if (!knows_option(kOptBulkUnitResults, &kSwitchOff)) return checks_name || !uses_openssl();
  if (!knows_option(kOptTlsVerificationCallback, nullptr)) return true;
  if (can_ask_openssl()) {
    const auto callback = checks_name ? refuses_certificate<SslMode::verify_identity>
                                      : refuses_certificate<SslMode::verify_ca>;
    libmariadb().mysql_options(&handle, kOptTlsVerificationCallback,
                               reinterpret_cast<const void*>(callback));
  } else {
    require_own_checks(url, mode);
  }
  return true;
}

}  // namespace

void ask_for_tls(MYSQL& handle, const Url& url) {
  const auto set_switch = [&](mysql_option option, bool is_on) {
    const my_bool value = is_on ? 1 : 0;
    libmariadb().mysql_options(&handle, option, &value);
  };
  const auto set_file = [&](mysql_option option, const std::string& name) {
    const std::string path = url.setting(name);
    if (!path.empty()) libmariadb().mysql_options(&handle, option, path.c_str());
  };
  const SslMode mode = ssl_mode_of(url);
  const bool uses_tls =
      mode > (url.setting("socket").empty() ? SslMode::disabled : SslMode::preferred);
  const bool verifies = mode >= SslMode::verify_ca;
  set_switch(MYSQL_OPT_SSL_VERIFY_SERVER_CERT, verifies && arrange_verification(handle, url, mode));
  set_switch(MYSQL_OPT_SSL_ENFORCE, uses_tls);
  if (!uses_tls) return;
  set_file(MYSQL_OPT_SSL_CERT, "ssl-cert");
  set_file(MYSQL_OPT_SSL_KEY, "ssl-key");
  if (verifies) set_file(MYSQL_OPT_SSL_CA, "ssl-ca");
}

void require_tls(MYSQL& handle, const Url& url) {
  const SslMode mode = ssl_mode_of(url);
  if (mode >= SslMode::required && libmariadb().mysql_get_ssl_cipher(&handle) == nullptr)
    throw DatabaseError("the URL asks for TLS, and the server does not offer it");
  if (mode < SslMode::verify_ca || !can_ask_openssl()) return;
  // This holds even for a connector that is unlike any in the table.
  const auto* const session = static_cast<const TlsSession*>(handle.net.pvio->ctls);
  if (const char* const fault = certificate_fault(*session, mode))
    throw DatabaseError(std::string("TLS/SSL error: ") + fault);
}

}  // namespace isoproof

#endif
