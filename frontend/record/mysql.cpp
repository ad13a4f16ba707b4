// MySQL and MariaDB, through MariaDB's connector.
#ifdef ISOPROOF_WITH_MYSQL

#include <mysql.h>
#include <mysqld_error.h>

#include <algorithm>
#include <array>

#include "frontend/record/database.h"
#include "frontend/record/library.h"
#include "support/errors.h"

namespace isoproof {
namespace {

struct Libmariadb : Library {
  // Left to the first mysql_init(), the library's set-up would race between threads.
  Libmariadb() : Library("libmariadb.so.3", "libmariadb3") {
    mysql_server_init(0, nullptr, nullptr);
  }
  ISOPROOF_IMPORT(mysql_close);
  ISOPROOF_IMPORT(mysql_errno);
  ISOPROOF_IMPORT(mysql_error);
  ISOPROOF_IMPORT(mysql_free_result);
  ISOPROOF_IMPORT(mysql_init);
  ISOPROOF_IMPORT(mysql_options);
  ISOPROOF_IMPORT(mysql_real_connect);
  ISOPROOF_IMPORT(mysql_real_query);
  ISOPROOF_IMPORT(mysql_server_init);
  ISOPROOF_IMPORT(mysql_stmt_bind_param);
  ISOPROOF_IMPORT(mysql_stmt_bind_result);
  ISOPROOF_IMPORT(mysql_stmt_close);
  ISOPROOF_IMPORT(mysql_stmt_errno);
  ISOPROOF_IMPORT(mysql_stmt_error);
  ISOPROOF_IMPORT(mysql_stmt_execute);
  ISOPROOF_IMPORT(mysql_stmt_fetch);
  ISOPROOF_IMPORT(mysql_stmt_field_count);
  ISOPROOF_IMPORT(mysql_stmt_init);
  ISOPROOF_IMPORT(mysql_stmt_prepare);
  ISOPROOF_IMPORT(mysql_stmt_store_result);
  ISOPROOF_IMPORT(mysql_store_result);
};

const Libmariadb& libmariadb() {
  static const Libmariadb loaded;
  return loaded;
}

constexpr std::array<std::string_view, 9> kSettings{
    "host", "port", "user", "password", "dbname", "socket", "ssl-ca", "ssl-cert", "ssl-key"};
constexpr std::size_t kLongestText = 65535;

using Statement = std::unique_ptr<MYSQL_STMT, decltype(&mysql_stmt_close)>;

// A lock wait timeout undoes only its statement, and the client rolls back the rest. ER_CHECKREAD
// is MariaDB's serialization failure, under innodb_snapshot_isolation.
bool is_conflict(unsigned error) {
  return error == ER_LOCK_DEADLOCK || error == ER_LOCK_WAIT_TIMEOUT || error == ER_CHECKREAD;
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
      : url_(std::move(url)), handle_(libmariadb().mysql_init(nullptr), libmariadb().mysql_close) {
    if (!handle_) throw std::bad_alloc();
    configure(static_cast<unsigned>(timeout.count()));
    const int port = setting("port") ? std::stoi(setting("port")) : MARIADB_PORT;
    if (!libmariadb().mysql_real_connect(
            handle_.get(), setting("socket") ? "localhost" : setting("host"), setting("user"),
            setting("password"), setting("dbname"), port, setting("socket"), 0)) {
      fail(false);
    }
  }

  void run(const std::string& sql) override {
    if (!send(sql)) fail(is_conflict(libmariadb().mysql_errno(handle_.get())));
  }

  std::optional<std::string> query(const std::string& sql,
                                   const std::vector<std::string>& parameters) override {
    MYSQL_STMT* const statement = prepared(sql);
    std::vector<MYSQL_BIND> bindings(parameters.size());
    std::ranges::transform(parameters, bindings.begin(), text_binding);
    require(bindings.empty() || !libmariadb().mysql_stmt_bind_param(statement, bindings.data()),
            statement);
    require(libmariadb().mysql_stmt_execute(statement) == 0, statement);
    if (libmariadb().mysql_stmt_field_count(statement) == 0) return std::nullopt;
    return last_column(statement);
  }

  void begin(Isolation isolation) override {
    if (isolation != isolation_) {
      run("SET SESSION TRANSACTION ISOLATION LEVEL " + to_sql(isolation));
    }
    isolation_ = isolation;
    run("START TRANSACTION");
  }

  // Of the conflicts, only a deadlock is documented to roll back the whole transaction.
  void commit() override {
    if (!send("COMMIT")) fail(libmariadb().mysql_errno(handle_.get()) == ER_LOCK_DEADLOCK);
  }

  std::string product() override {
    const std::string version = query("SELECT version()", {}).value_or("");
    const std::size_t suffix = version.find("-MariaDB");
    return (suffix == std::string::npos ? "MySQL " : "MariaDB ") + version.substr(0, suffix);
  }

  // Servers have one name for the variable or the other.
  Isolation isolation_for(std::optional<Isolation> request) override {
    if (request) return *request;
    return parse_isolation(
        query("SHOW VARIABLES WHERE variable_name IN ('transaction_isolation', 'tx_isolation')", {})
            .value_or(""));
  }

 private:
  const char* setting(const std::string& name) const {
    const auto found = url_.settings.find(name);
    return found == url_.settings.end() ? nullptr : found->second.c_str();
  }

  void configure(unsigned timeout) {
    const auto set = [&](mysql_option option, const void* value) {
      if (value != nullptr) libmariadb().mysql_options(handle_.get(), option, value);
    };
    const my_bool no = 0;
    const my_bool yes = 1;
    const unsigned off = 0;
    // Without this, "localhost" would mean the connector's default socket.
    const unsigned protocol = setting("socket") ? MYSQL_PROTOCOL_SOCKET : MYSQL_PROTOCOL_TCP;
    set(MYSQL_OPT_PROTOCOL, &protocol);
    set(MYSQL_OPT_RECONNECT, &no);
    set(MYSQL_OPT_LOCAL_INFILE, &off);
    set(MYSQL_OPT_CONNECT_TIMEOUT, &timeout);
    set(MYSQL_OPT_READ_TIMEOUT, &timeout);
    set(MYSQL_OPT_WRITE_TIMEOUT, &timeout);
    set(MYSQL_OPT_SSL_CA, setting("ssl-ca"));
    set(MYSQL_OPT_SSL_CERT, setting("ssl-cert"));
    set(MYSQL_OPT_SSL_KEY, setting("ssl-key"));
    if (setting("ssl-ca")) set(MYSQL_OPT_SSL_VERIFY_SERVER_CERT, &yes);
  }

  bool send(const std::string& sql) {
    if (libmariadb().mysql_real_query(handle_.get(), sql.data(), sql.size()) != 0) return false;
    libmariadb().mysql_free_result(libmariadb().mysql_store_result(handle_.get()));
    return true;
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
  std::optional<std::string> last_column(MYSQL_STMT* statement) {
    unsigned long length = 0;
    MYSQL_BIND column = text_binding(buffer_);
    column.length = &length;
    // Each column overwrites the one before.
    std::vector<MYSQL_BIND> columns(libmariadb().mysql_stmt_field_count(statement), column);
    require(!libmariadb().mysql_stmt_bind_result(statement, columns.data()), statement);
    require(libmariadb().mysql_stmt_store_result(statement) == 0, statement);
    const int status = libmariadb().mysql_stmt_fetch(statement);
    if (status == MYSQL_NO_DATA) return std::nullopt;
    require(status == 0, statement);
    return buffer_.substr(0, length);
  }

  Url url_;
  // Closed after the connection, which spares each a message to a server that may be gone.
  std::map<std::string, Statement> statements_;
  std::unique_ptr<MYSQL, decltype(&mysql_close)> handle_;
  std::optional<Isolation> isolation_;
  std::string buffer_ = std::string(kLongestText, '\0');
};

class Mysql : public Database {
 public:
  Mysql(Url url, std::chrono::seconds timeout) : url_(std::move(url)), timeout_(timeout) {}

  std::unique_ptr<Connection> connect() const override {
    return std::make_unique<MysqlConnection>(url_, timeout_);
  }

  Dialect dialect() const override {
    return {"CREATE TABLE {} (k BIGINT PRIMARY KEY, v TEXT NOT NULL) ENGINE = InnoDB",
            "SELECT v FROM {} WHERE k = ?",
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
        "bad database URL: the parameters for MySQL are user, password, socket, ssl-ca, ssl-cert "
        "and ssl-key");
  }
  if (url.setting("dbname").empty()) {
    throw InputError("bad database URL: it names no database, as in mysql://USER@HOST/DATABASE");
  }
  return std::make_unique<Mysql>(url, timeout);
}

}  // namespace isoproof

#endif
