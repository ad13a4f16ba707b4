// MySQL's ssl-mode, on a real MariaDB.
#include <fmt/core.h>

#include "support/errors.h"
#include "tests/record/server_fixtures.h"

namespace isoproof {
namespace {

class Tls : public Mariadb {
 protected:
  Tls() { hand_over(folder_ / ""); }

  // A self-signed certificate for "localhost". Returns its path, less ".pem" or ".key".
  std::string certificate(const std::string& name) const {
    std::string path = folder_ / name;
    Process openssl({"openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2",
                     "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost", "-keyout",
                     path + ".key", "-out", path + ".pem"},
                    Process::User::unprivileged);
    EXPECT_EQ(openssl.wait(), 0) << openssl.err();
    return path;
  }

  static std::string outcome(const Server& server, const std::string& query) try {
    const auto connection =
        open_database(parse_url(server.url() + "?" + query), std::chrono::seconds(30))->connect();
    return connection->query("SHOW STATUS LIKE 'Ssl_cipher'") == "" ? "plain" : "encrypted";
  } catch (const DatabaseError&) {
    return "refused";
  }

  TemporaryFolder folder_;
};

TEST_F(Tls, AServerWithoutItIsUsedOnlyIfThatIsAllowed) {
  const std::string own = certificate("client");
  for (const char* query : {"", "ssl-mode=disabled", "ssl-mode=PREFERRED"})
    EXPECT_EQ(outcome(*server_, query), "plain") << query;
  for (const std::string& query :
       {std::string("ssl-mode=REQUIRED"), fmt::format("ssl-cert={0}.pem&ssl-key={0}.key", own),
        fmt::format("ssl-ca={}.pem", own), fmt::format("ssl-mode=VERIFY_CA&ssl-ca={}.pem", own)}) {
    EXPECT_EQ(outcome(*server_, query), "refused") << query;
  }
  EXPECT_THROW(outcome(*server_, "ssl-mode=VERIFY_CA"), InputError);
  EXPECT_THROW(outcome(*server_, "ssl-mode=sure"), InputError);
}

TEST_F(Tls, EachModeChecksWhatItSays) {
  const std::string right = certificate("server");
  const std::string wrong = certificate("other");
  const Server server(Product::mysql,
                      {.flags = {"--ssl-cert=" + right + ".pem", "--ssl-key=" + right + ".key"}});
  const std::vector<std::pair<std::string, std::string>> cases{
      {"ssl-mode=DISABLED", "plain"},
      {"", "encrypted"},
      {"ssl-mode=REQUIRED", "encrypted"},
      {fmt::format("ssl-mode=REQUIRED&ssl-ca={}.pem", wrong), "encrypted"},
      {fmt::format("ssl-mode=VERIFY_CA&ssl-ca={}.pem", right), "encrypted"},
      {fmt::format("ssl-mode=VERIFY_CA&ssl-ca={}.pem", wrong), "refused"},
      {fmt::format("ssl-mode=VERIFY_IDENTITY&ssl-ca={}.pem", right), "refused"},
      {fmt::format("ssl-ca={}.pem", right), "refused"},
      {fmt::format("ssl-mode=VERIFY_IDENTITY&ssl-ca={}.pem&host=localhost", right), "encrypted"},
      {fmt::format("ssl-mode=VERIFY_IDENTITY&ssl-ca={}.pem&host=localhost", wrong), "refused"}};
  for (const auto& [query, expected] : cases) EXPECT_EQ(outcome(server, query), expected) << query;
}

}  // namespace
}  // namespace isoproof
