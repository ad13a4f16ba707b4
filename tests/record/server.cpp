#include "tests/record/server.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>

namespace isoproof {
namespace {

namespace fs = std::filesystem;

std::string free_port() {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const bool found = bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0;
  close(probe);
  if (!found) throw std::runtime_error("no free port");
  return std::to_string(ntohs(address.sin_port));
}

fs::path server_program(Product product) {
  if (product == Product::mysql) return "/usr/sbin/mariadbd";
  fs::path newest;
  std::error_code absent;
  for (const fs::path version : fs::directory_iterator("/usr/lib/postgresql", absent)) {
    if (fs::exists(version / "bin/postgres")) newest = std::max(newest, version / "bin/postgres");
  }
  return newest;
}

bool has_driver([[maybe_unused]] Product product) {
#ifdef ISOPROOF_WITH_POSTGRESQL
  if (product == Product::postgresql) return true;
#endif
#ifdef ISOPROOF_WITH_MYSQL
  if (product == Product::mysql) return true;
#endif
  return false;
}

}  // namespace

bool Server::is_available(Product product) {
  return has_driver(product) && fs::exists(server_program(product));
}

Server* Server::of(Product product) {
  static std::map<Product, Server> servers;
  if (!is_available(product)) return nullptr;
  Server& server = servers.try_emplace(product, product).first->second;
  server.start();
  return &server;
}

Server::Server(Product product, ServerOptions options)
    : product_(product), options_(std::move(options)), port_(free_port()) {
  hand_over(folder_ / "");
  initialise();
  start();
}

Server::~Server() {
  if (process_) crash();
}

std::string Server::mariadb_accounts() const {
  std::string sql = fmt::format(
      "SET sql_log_bin = 0;\nCREATE DATABASE IF NOT EXISTS tests;\n"
      "GRANT ALL ON tests.* TO tester@'127.0.0.1' IDENTIFIED BY \"{}\";\n"
      "GRANT ALL ON *.* TO admin@'127.0.0.1' IDENTIFIED BY 'admin' WITH GRANT OPTION;\n",
      kPassword);
  if (options_.primary == nullptr) return sql;
  return sql + fmt::format(
                   "SET GLOBAL read_only = ON;\nCHANGE MASTER TO MASTER_HOST = '127.0.0.1', "
                   "MASTER_PORT = {}, MASTER_USER = 'admin', "
                   "MASTER_PASSWORD = 'admin', MASTER_DELAY = {};\n",
                   options_.primary->port_, options_.delay_seconds);
}

void Server::initialise() const {
  const bool is_mariadb = product_ == Product::mysql;
  std::ofstream(folder_ / "account") << (is_mariadb ? mariadb_accounts() : std::string(kPassword));
  hand_over(folder_ / "account");
  // A MariaDB that starts deletes all temporary tables in its tmpdir, even another server's.
  const std::vector<std::string> mariadb{"/usr/bin/mariadb-install-db",
                                         "--no-defaults",
                                         "--tmpdir=" + folder_ / "",
                                         "--datadir=" + folder_ / "data",
                                         "--skip-test-db",
                                         "--skip-name-resolve",
                                         "--innodb-log-file-size=8M",
                                         "--innodb-flush-log-at-trx-commit=2"};
  std::vector<std::string> postgresql{server_program(product_).replace_filename("initdb"),
                                      "--pgdata=" + folder_ / "data",
                                      "--username=tester",
                                      "--pwfile=" + folder_ / "account",
                                      "--auth=scram-sha-256",
                                      "--no-locale",
                                      "--no-sync"};
  if (options_.primary != nullptr) {
    postgresql = {server_program(product_).replace_filename("pg_basebackup"),
                  "--pgdata=" + folder_ / "data",
                  "--dbname=" + options_.primary->url(),
                  "--write-recovery-conf",
                  "--checkpoint=fast",
                  "--no-sync"};
  }
  Process installer(is_mariadb ? mariadb : postgresql, Process::User::unprivileged);
  if (installer.wait() != 0) throw std::runtime_error(installer.out() + installer.err());
}

// Both hand each commit to the kernel but do not sync it, which is enough to survive a kill. The
// binary log makes MariaDB do so before it shows the commit to other sessions.
std::vector<std::string> Server::command() const {
  if (product_ == Product::postgresql) {
    return {server_program(product_),
            "-D",
            folder_ / "data",
            "--port=" + port_,
            "--listen_addresses=127.0.0.1",
            "--unix_socket_directories=",
            "--fsync=off",
            "--shared_buffers=16MB",
            fmt::format("--recovery_min_apply_delay={}s", options_.delay_seconds)};
  }
  return {server_program(product_),
          "--no-defaults",
          "--tmpdir=" + folder_ / "",
          "--datadir=" + folder_ / "data",
          "--port=" + port_,
          "--bind-address=127.0.0.1",
          "--log-bin",
          "--server-id=" + port_,
          "--skip-slave-start",
          "--socket=" + folder_ / "socket",
          "--skip-name-resolve",
          "--init-file=" + folder_ / "account",
          "--innodb-log-file-size=8M",
          "--innodb-flush-log-at-trx-commit=2"};
}

std::string Server::url(std::string_view escaped_password) const {
  return product_ == Product::mysql
             ? fmt::format("mysql://tester:{}@127.0.0.1:{}/tests", escaped_password, port_)
             : fmt::format("postgresql://tester:{}@127.0.0.1:{}/postgres", escaped_password, port_);
}

std::string Server::admin_url() const {
  return product_ == Product::mysql ? fmt::format("mysql://admin:admin@{}/tests", address())
                                    : url();
}

std::string Server::shell_command(std::span<const std::string_view> statements) const {
  const bool is_mariadb = product_ == Product::mysql;
  std::string command =
      is_mariadb
          ? fmt::format("mariadb --no-defaults -h 127.0.0.1 -P {} -u admin -padmin -e \"", port_)
          : fmt::format("{} -X -q \"{}\"",
                        server_program(product_).replace_filename("psql").string(), url());
  for (const std::string_view sql : statements)
    command += is_mariadb ? fmt::format("{};", sql) : fmt::format(" -c \"{}\"", sql);
  return is_mariadb ? command + '"' : command;
}

std::unique_ptr<Database> Server::database() const {
  return open_database(parse_url(url()), std::chrono::seconds(30));
}

int Server::tables() const {
  const std::string sql =
      "SELECT count(*) FROM information_schema.tables WHERE table_schema IN ('public', 'tests')";
  return std::stoi(database()->connect()->query(sql, {}).value_or("-1"));
}

void Server::start() {
  if (process_) return;
  std::vector<std::string> words = command();
  words.insert(words.end(), options_.flags.begin(), options_.flags.end());
  process_ = std::make_unique<Process>(words, Process::User::unprivileged);
  wait_until("the server", [&] {
    if (!process_->running()) throw std::runtime_error(process_->err());
    try {
      return database()->connect() != nullptr;
    } catch (const DatabaseError&) {
      return false;
    }
  });
  if (product_ == Product::mysql && options_.primary != nullptr)
    open_database(parse_url(admin_url()), std::chrono::seconds(30))->connect()->run("START SLAVE");
}

// PostgreSQL's backends would outlive a SIGKILL. On SIGQUIT they all exit at once, saving nothing.
void Server::crash() {
  process_->signal(product_ == Product::postgresql ? SIGQUIT : SIGKILL);
  process_->wait();
  process_.reset();
}

void Server::signal(int number) { process_->signal(number); }

}  // namespace isoproof
