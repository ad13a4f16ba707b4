// MySQL and MariaDB, through MariaDB's connector.
#ifdef ISOPROOF_WITH_MYSQL

#include <mysqld_error.h>

#include <algorithm>
#include <array>

#include "frontend/record/database.h"
#include "frontend/record/libmariadb.h"
#include "frontend/record/mysql_tls.h"
#include "frontend/record/ssl_mode.h"
#include "support/errors.h"

namespace isoproof {
namespace {

constexpr std::array<std::string_view, 11> kSettings{"host",   "port",     "user",   "password",
                                                     "dbname", "socket",   "ssl",    "ssl-mode",
                                                     "ssl-ca", "ssl-cert", "ssl-key"};
constexpr std::size_t kLongestText = 65535;

using Statement = std::unique_ptr<MYSQL_STMT, decltype(&mysql_stmt_close)>;

// TiDB's: a conflict on SELECT FOR UPDATE, a commit to retry, a changed schema, a write conflict.
constexpr std::array<unsigned, 4> kTidbConflicts{8002, 8022, 8028, 9007};

// In answer to COMMIT, these are documented to mean that the whole transaction was rolled back.
bool is_rollback(unsigned error) {
  return error == ER_LOCK_DEADLOCK || std::ranges::count(kTidbConflicts, error) > 0;
}

// A lock wait timeout undoes only its statement, and the client rolls back the rest. ER_CHECKREAD
// is MariaDB's serialization failure, under innodb_snapshot_isolation.
bool is_conflict(unsigned error) {
  return is_rollback(error) || error == ER_LOCK_WAIT_TIMEOUT || error == ER_CHECKREAD;
}

MYSQL_BIND text_binding(const std::string& text) {
  MYSQL_BIND binding{};
  binding.buffer_type = MYSQL_TYPE_STRING;
  binding.buffer = const_cast<char*>(text.data());
  binding.buffer_length = text.size();
  return binding;
}

class MysqlConnection : public Connection {
 public:
  MysqlConnection(Url url, std::chrono::seconds timeout)
      : url_(std::move(url)), handle_(new_mysql_handle()) {
    configure(static_cast<unsigned>(timeout.count()));
    ask_for_tls(*handle_, url_);
    const int port = setting("port") ? std::stoi(setting("port")) : MARIADB_PORT;
    if (!libmariadb().mysql_real_connect(
            handle_.get(), setting("socket") ? "localhost" : setting("host"), setting("user"),
            setting("password"), setting("dbname"), port, setting("socket"), 0)) {
      fail(false);
    }
    require_tls(*handle_, url_);
  }

  void run(const std::string& sql) override {
    if (!send(sql)) fail(is_conflict(libmariadb().mysql_errno(handle_.get())));
  }

  Reply execute(const std::string& sql, const std::vector<std::string>& parameters) override {
    MYSQL_STMT* const statement = prepared(sql);
    std::vector<MYSQL_BIND> bindings(parameters.size());
    std::ranges::transform(parameters, bindings.begin(), text_binding);
    require(bindings.empty() || !libmariadb().mysql_stmt_bind_param(statement, bindings.data()),
            statement);
    require(libmariadb().mysql_stmt_execute(statement) == 0, statement);
    if (libmariadb().mysql_stmt_field_count(statement) > 0) return rows_of(statement);
    return {.changed = libmariadb().mysql_stmt_affected_rows(statement)};
  }

  void begin(Isolation isolation) override {
    if (isolation != isolation_) set_isolation(isolation);
    run("START TRANSACTION");
  }

  void commit() override {
    if (!send("COMMIT")) fail(is_rollback(libmariadb().mysql_errno(handle_.get())));
  }

  std::string product() override {
    const std::string version = query("SELECT version()", {}).value_or("");
    if (const std::size_t tidb = version.find("-TiDB-"); tidb != std::string::npos)
      return "TiDB " + version.substr(version.find('-', tidb + 1) + 1);
    const std::size_t suffix = version.find("-MariaDB");
    return (suffix == std::string::npos ? "MySQL " : "MariaDB ") + version.substr(0, suffix);
  }

  std::string address() override {
    return setting("socket")
               ? setting("socket")
               : host_and_port(url_.setting("host"),
                               setting("port") ? setting("port") : std::to_string(MARIADB_PORT));
  }

  // Servers have one name for the variable or the other.
  Isolation isolation_for(std::optional<Isolation> request) override {
    if (request) set_isolation(*request);
    return parse_isolation(
        query("SHOW VARIABLES WHERE variable_name IN ('transaction_isolation', 'tx_isolation')", {})
            .value_or(""));
  }

 private:
  const char* setting(const std::string& name) const {
    const auto found = url_.settings.find(name);
    return found == url_.settings.end() ? nullptr : found->second.c_str();
  }

  void set_isolation(Isolation isolation) {
    run("SET SESSION TRANSACTION ISOLATION LEVEL " + to_sql(isolation));
    isolation_ = isolation;
  }

  void configure(unsigned timeout) {
    const auto set = [&](mysql_option option, const void* value) {
      libmariadb().mysql_options(handle_.get(), option, value);
    };
    const my_bool no = 0;
    const unsigned off = 0;
    // Without this, "localhost" would mean the connector's default socket.
    const unsigned protocol = setting("socket") ? MYSQL_PROTOCOL_SOCKET : MYSQL_PROTOCOL_TCP;
    set(MYSQL_OPT_PROTOCOL, &protocol);
    set(MYSQL_OPT_RECONNECT, &no);
    set(MYSQL_OPT_LOCAL_INFILE, &off);
    set(MYSQL_OPT_CONNECT_TIMEOUT, &timeout);
    set(MYSQL_OPT_READ_TIMEOUT, &timeout);
    set(MYSQL_OPT_WRITE_TIMEOUT, &timeout);
  }

  bool send(const std::string& sql) {
    if (libmariadb().mysql_real_query(handle_.get(), sql.data(), sql.size()) != 0) return false;
    libmariadb().mysql_free_result(libmariadb().mysql_store_result(handle_.get()));
    // An error can arrive in place of the rows.
    return libmariadb().mysql_errno(handle_.get()) == 0;
  }

  [[noreturn]] void fail(bool conflict, const char* cause = nullptr) const {
    const std::string message = url_.scrub(cause ? cause : libmariadb().mysql_error(handle_.get()));
    if (conflict) throw Conflict(message);
    throw DatabaseError(message);
  }

  void require(bool success, MYSQL_STMT* statement) const {
    if (success) return;
    fail(is_conflict(libmariadb().mysql_stmt_errno(statement)),
         libmariadb().mysql_stmt_error(statement));
  }

  MYSQL_STMT* prepared(const std::string& sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) {
      return known->second.get();
    }
    Statement statement(libmariadb().mysql_stmt_init(handle_.get()), libmariadb().mysql_stmt_close);
    if (!statement) fail(false);
    require(libmariadb().mysql_stmt_prepare(statement.get(), sql.data(), sql.size()) == 0,
            statement.get());
    return statements_.emplace(sql, std::move(statement)).first->second.get();
  }

  // An error can arrive in place of the rows, and must not pass for an empty result.
  Reply rows_of(MYSQL_STMT* statement) {
    const std::size_t width = libmariadb().mysql_stmt_field_count(statement);
    while (buffers_.size() < width) buffers_.emplace_back(kLongestText, '\0');
    std::vector<unsigned long> lengths(width);
    std::vector<MYSQL_BIND> columns(width);
    for (std::size_t i = 0; i < width; ++i) {
      columns[i] = text_binding(buffers_[i]);
      columns[i].length = &lengths[i];
    }
    require(!libmariadb().mysql_stmt_bind_result(statement, columns.data()), statement);
    require(libmariadb().mysql_stmt_store_result(statement) == 0, statement);
    Reply reply;
    for (int status = 0; (status = libmariadb().mysql_stmt_fetch(statement)) != MYSQL_NO_DATA;) {
      require(status == 0, statement);
      std::vector<std::string>& row = reply.rows.emplace_back();
      for (std::size_t i = 0; i < width; ++i) row.push_back(buffers_[i].substr(0, lengths[i]));
    }
    return reply;
  }

  Url url_;
  // Closed after the connection, which spares each a message to a server that may be gone.
  std::map<std::string, Statement> statements_;
  MysqlHandle handle_;
  std::optional<Isolation> isolation_;
  std::vector<std::string> buffers_;
};

class Mysql : public Database {
 public:
  Mysql(Url url, std::chrono::seconds timeout) : url_(std::move(url)), timeout_(timeout) {}

  std::unique_ptr<Connection> connect() const override {
    return std::make_unique<MysqlConnection>(url_, timeout_);
  }

  Dialect dialect() const override {
    return {"BIGINT", " ENGINE = InnoDB", false,
            "INSERT INTO {} VALUES (?, ?) ON DUPLICATE KEY UPDATE v = VALUES(v)",
            "INSERT INTO {} VALUES (?, ?) ON DUPLICATE KEY UPDATE v = CONCAT(v, ',', VALUES(v))"};
  }

 private:
  Url url_;
  std::chrono::seconds timeout_;
};

}  // namespace

std::unique_ptr<Database> open_mysql(const Url& url, std::chrono::seconds timeout) {
  for (const auto& [name, value] : url.settings) {
    if (std::ranges::count(kSettings, name) != 0) continue;
    throw InputError(
        "bad database URL: the parameters for MySQL are user, password, socket, ssl, ssl-mode, "
        "ssl-ca, ssl-cert and ssl-key");
  }
  if (url.setting("dbname").empty()) {
    throw InputError("bad database URL: it names no database, as in mysql://USER@HOST/DATABASE");
  }
  // Refuses a bad one before any connection is made.
  ssl_mode_of(url);
  return std::make_unique<Mysql>(url, timeout);
}

}  // namespace isoproof

#endif
