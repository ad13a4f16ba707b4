// What a URL asks of TLS, on real servers.
#include <fmt/core.h>

#include <cstdlib>

#include "tests/record/server_fixtures.h"

namespace isoproof {
namespace {

// The run must fail.
std::string messages_of_record(const std::string& url, const std::string& sql,
                               std::vector<std::string> environment = {}) {
  environment.insert(environment.begin(), "env");
  environment.insert(environment.end(),
                     {ISOPROOF_PROGRAM, "record", url, "-n", "1", "--session-sql", sql});
  Process recorder(environment);
  EXPECT_EQ(recorder.wait(), 2) << recorder.err();
  return recorder.err();
}

// A run ends at its first statement, whose error tells how the server sees the connection.
std::string tls_outcome(const std::string& url, const std::vector<std::string>& environment = {}) {
  const char* const mariadb = R"(BEGIN NOT ATOMIC
      DECLARE kind TEXT DEFAULT (SELECT IF(variable_value = '', 'is plain', 'is encrypted')
          FROM information_schema.session_status WHERE variable_name = 'Ssl_cipher');
      SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = kind; END)";
  const char* const postgresql = R"(DO $$ BEGIN RAISE 'is %', (
      SELECT CASE WHEN ssl THEN 'encrypted' ELSE 'plain' END
      FROM pg_stat_ssl WHERE pid = pg_backend_pid()); END $$)";
  std::string messages =
      messages_of_record(url, url.starts_with("mysql") ? mariadb : postgresql, environment);
  if (contains(messages, "is plain")) return "plain";
  if (contains(messages, "is encrypted")) return "encrypted";
  if (contains(messages, "bad database URL")) return "bad URL";
  return contains(messages, "TLS") || contains(messages, "SSL") ? "refused" : messages;
}

class Certificates {
 public:
  Certificates() { hand_over(folder_ / ""); }

  // Returns its path, less ".pem" or ".key". Without an authority, it signs itself.
  std::string make(const std::string& name, const std::string& host = "DNS:localhost",
                   const std::string& authority = "") const {
    std::string path = folder_ / name;
    std::vector<std::string> command{"openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes"};
    command.insert(command.end(),
                   {"-days", "2", "-subj", "/CN=" + name, "-addext", "subjectAltName=" + host,
                    "-keyout", path + ".key", "-out", path + ".pem"});
    if (!authority.empty())
      command.insert(command.end(), {"-CA", authority + ".pem", "-CAkey", authority + ".key"});
    Process openssl(command, Process::User::unprivileged);
    EXPECT_EQ(openssl.wait(), 0) << openssl.err();
    return path;
  }

 private:
  TemporaryFolder folder_;
};

using TlsCases = std::vector<std::pair<std::string, std::string>>;

class Tls : public Mariadb {
 protected:
  void expect(const std::string& url, const TlsCases& cases) const {
    for (const auto& [query, expected] : cases)
      EXPECT_EQ(tls_outcome(fmt::format("{}?{}", url, query), environment_), expected) << query;
  }

  // The server's certificate comes from `authority`, and is for `host` and not for `alias`.
  void expect_checks(const std::string& certificate, const std::string& authority,
                     const std::string& host, const std::string& alias) const {
    const Server server(Product::mysql, {.flags = {"--ssl-cert=" + certificate + ".pem",
                                                   "--ssl-key=" + certificate + ".key"}});
    const auto query = [](const char* mode, const std::string& trusted, const std::string& name) {
      return fmt::format("ssl-mode={}&ssl-ca={}.pem&host={}", mode, trusted, name);
    };
    expect(server.url(), {{"ssl-mode=DISABLED", "plain"},
                          {"ssl=false", "plain"},
                          {"", "encrypted"},
                          {"ssl=true", "encrypted"},
                          {"ssl-mode=REQUIRED", "encrypted"},
                          {query("REQUIRED", stranger_, alias), "encrypted"},
                          {query("VERIFY_CA", authority, host), "encrypted"},
                          {query("VERIFY_CA", authority, alias), "encrypted"},
                          {query("VERIFY_IDENTITY", authority, host), "encrypted"}});
    const TlsCases refusals{{query("VERIFY_CA", stranger_, host), "refused"},
                            {query("VERIFY_CA", stranger_, alias), "refused"},
                            {query("VERIFY_IDENTITY", stranger_, host), "refused"},
                            {query("VERIFY_IDENTITY", authority, alias), "refused"},
                            {query("", authority, alias), "refused"},
                            {query("", authority, alias) + "&ssl=true", "refused"}};
    expect(server.url(), refusals);
    // The server would deny access, had the client tried to log in first.
    expect(server.url("mistaken"), refusals);
  }

  void expect_every_mode_to_hold() const {
    const std::string own = certificates_.make("own");
    expect(server_->url(), {{"", "plain"},
                            {"ssl-mode=disabled", "plain"},
                            {"ssl-mode=PREFERRED", "plain"},
                            {"ssl-mode=REQUIRED", "refused"},
                            {"ssl=true", "refused"},
                            {fmt::format("ssl-cert={0}.pem&ssl-key={0}.key", own), "refused"},
                            {fmt::format("ssl-ca={}.pem", own), "refused"},
                            {fmt::format("ssl-mode=VERIFY_CA&ssl-ca={}.pem", own), "refused"}});
    expect_checks(own, own, "localhost", "127.0.0.1");
    const std::string authority = certificates_.make("authority");
    expect_checks(certificates_.make("issued", "IP:127.0.0.1", authority), authority, "127.0.0.1",
                  "localhost");
  }

  Certificates certificates_;
  const std::string stranger_ = certificates_.make("stranger");
  // The URL outranks this wish, which Connector/C 3.4 would grant.
  std::vector<std::string> environment_{"MARIADB_TLS_DISABLE_PEER_VERIFICATION=1"};
};

TEST_F(Tls, EachModeChecksWhatItSays) { expect_every_mode_to_hold(); }

TEST_F(Tls, EachModeChecksWhatItSaysWithAnotherConnector) {
  const char* const folder = std::getenv("ISOPROOF_OTHER_CONNECTOR");
  if (folder == nullptr || *folder == '\0')
    GTEST_SKIP() << "ISOPROOF_OTHER_CONNECTOR names no folder with a further libmariadb.so.3";
  environment_.push_back(fmt::format("LD_LIBRARY_PATH={}", folder));
  const std::string loading =
      messages_of_record(server_->url(), "nonsense", {environment_.back(), "LD_DEBUG=libs"});
  ASSERT_TRUE(contains(loading, fmt::format("calling init: {}", folder)))
      << "no libmariadb.so.3 was loaded from " << folder;
  expect_every_mode_to_hold();
}

TEST_F(Tls, AUrlThatIsUnclearIsRefused) {
  for (const char* query : {"ssl-mode=VERIFY_CA", "ssl-mode=sure", "ssl=sure",
                            "ssl=true&ssl-mode=PREFERRED", "ssl=false&ssl-mode=REQUIRED"})
    expect(server_->url(), {{query, "bad URL"}});
}

TEST_F(Postgresql, SslTrueRequiresTls) {
  const Certificates certificates;
  const std::string own = certificates.make("own");
  const Server server(Product::postgresql, {.flags = {"--ssl=on", "--ssl_cert_file=" + own + ".pem",
                                                      "--ssl_key_file=" + own + ".key"}});
  const std::string full = "ssl=true&sslmode=verify-full&sslrootcert=" + own + ".pem";
  for (const auto& [query, expected] : TlsCases{{"ssl=true", "encrypted"},
                                                {"ssl=false", "plain"},
                                                {full + "&host=localhost", "encrypted"},
                                                {"ssl=true&sslmode=prefer", "bad URL"},
                                                {"ssl=false&sslmode=require", "bad URL"}})
    EXPECT_EQ(tls_outcome(server.url() + "?" + query), expected) << query;
  EXPECT_TRUE(contains(tls_outcome(server.url() + "?" + full), "does not match host name"));
  EXPECT_EQ(tls_outcome(server_->url() + "?ssl=true"), "refused");
}

}  // namespace
}  // namespace isoproof
