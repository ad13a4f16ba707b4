#ifdef ISOPROOF_WITH_SQLITE

#include <fmt/core.h>
#include <sqlite3.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "frontend/record/database.h"
#include "frontend/record/library.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

namespace fs = std::filesystem;

struct Libsqlite : Library {
  Libsqlite() : Library("libsqlite3.so.0", "libsqlite3-0") {}
  ISOPROOF_IMPORT(sqlite3_bind_text);
  ISOPROOF_IMPORT(sqlite3_busy_timeout);
  ISOPROOF_IMPORT(sqlite3_changes);
  ISOPROOF_IMPORT(sqlite3_close_v2);
  ISOPROOF_IMPORT(sqlite3_column_count);
  ISOPROOF_IMPORT(sqlite3_column_text);
  ISOPROOF_IMPORT(sqlite3_column_type);
  ISOPROOF_IMPORT(sqlite3_errmsg);
  ISOPROOF_IMPORT(sqlite3_finalize);
  ISOPROOF_IMPORT(sqlite3_get_autocommit);
  ISOPROOF_IMPORT(sqlite3_libversion);
  ISOPROOF_IMPORT(sqlite3_open_v2);
  ISOPROOF_IMPORT(sqlite3_prepare_v2);
  ISOPROOF_IMPORT(sqlite3_step);
};

const Libsqlite& libsqlite() {
  static const Libsqlite loaded;
  return loaded;
}

class SqliteConnection final : public Connection {
 public:
  SqliteConnection(const fs::path& file, std::chrono::seconds timeout) {
    sqlite3* handle = nullptr;
    const int status = libsqlite().sqlite3_open_v2(
        file.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
    handle_.reset(handle);
    require(status);
    libsqlite().sqlite3_busy_timeout(handle, static_cast<int>(timeout.count() * 1000));
  }

  // SQLite takes one statement at a time, and leaves the rest of the text to its caller.
  void run(const std::string& sql) override {
    for (const char* rest = sql.c_str(); *rest != '\0';) execute_next(rest, {});
  }

  Reply execute(const std::string& sql, const std::vector<std::string>& parameters) override {
    const char* text = sql.c_str();
    return execute_next(text, parameters);
  }

  void begin(Isolation /*isolation*/) override { run("BEGIN"); }
  void commit() override { run("COMMIT"); }
  std::string product() override {
    return fmt::format("SQLite {}", libsqlite().sqlite3_libversion());
  }

  std::string address() override { return ""; }

  Isolation isolation_for(std::optional<Isolation> /*request*/) override {
    return Isolation::serializable;
  }

 private:
  Reply execute_next(const char*& sql, const std::vector<std::string>& parameters) {
    sqlite3_stmt* statement = nullptr;
    require(libsqlite().sqlite3_prepare_v2(handle_.get(), sql, -1, &statement, &sql));
    // It was only a comment or space.
    if (statement == nullptr) return {};
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> owner(
        statement, libsqlite().sqlite3_finalize);
    int place = 0;
    for (const std::string& parameter : parameters) {
      require(
          libsqlite().sqlite3_bind_text(statement, ++place, parameter.c_str(), -1, SQLITE_STATIC));
    }
    Reply reply;
    for (int status = 0; (status = libsqlite().sqlite3_step(statement)) != SQLITE_DONE;) {
      if (status != SQLITE_ROW) fail(status);
      reply.rows.push_back(row_of(statement));
    }
    reply.changed = static_cast<std::uint64_t>(libsqlite().sqlite3_changes(handle_.get()));
    return reply;
  }

  static std::vector<std::string> row_of(sqlite3_stmt* statement) {
    std::vector<std::string> row(libsqlite().sqlite3_column_count(statement));
    for (int column = 0; column < std::ssize(row); ++column) {
      if (libsqlite().sqlite3_column_type(statement, column) == SQLITE_NULL) continue;
      const unsigned char* text = libsqlite().sqlite3_column_text(statement, column);
      if (text == nullptr) throw DatabaseError("a value could not be read");
      row[column] = reinterpret_cast<const char*>(text);
    }
    return row;
  }

  void require(int status) const {
    if (status != SQLITE_OK) fail(status);
  }

  // A transaction that is still open after SQLITE_BUSY has not committed, even if that was the
  // answer to its COMMIT.
  [[noreturn]] void fail(int status) const {
    const std::string message = printable(libsqlite().sqlite3_errmsg(handle_.get()));
    if (status == SQLITE_BUSY && libsqlite().sqlite3_get_autocommit(handle_.get()) == 0) {
      throw Conflict(message);
    }
    throw DatabaseError(message);
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)> handle_{nullptr,
                                                                libsqlite().sqlite3_close_v2};
};

fs::path make_temporary_folder() {
  const char* parent = std::getenv("TMPDIR");
  std::string folder = fmt::format("{}/isoproof-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(folder.data()) == nullptr) {
    throw InputError(fmt::format("cannot make a temporary folder: {}", std::strerror(errno)));
  }
  return folder;
}

class Sqlite : public Database {
 public:
  // An absolute path is never taken for one of SQLite's special names.
  Sqlite(const Url& url, std::chrono::seconds timeout)
      : temporary_(url.file.empty()),
        file_(fs::absolute(temporary_ ? make_temporary_folder() / "db" : fs::path(url.file))),
        timeout_(timeout) {}
  Sqlite(const Sqlite&) = delete;

  ~Sqlite() override {
    std::error_code ignored;
    if (temporary_) fs::remove_all(file_.parent_path(), ignored);
  }

  // The journal mode stays with a file, so a user's own file keeps the one it has.
  std::unique_ptr<Connection> connect() const override {
    auto connection = std::make_unique<SqliteConnection>(file_, timeout_);
    if (temporary_) {
      connection->run("PRAGMA synchronous = OFF");
      connection->run("PRAGMA journal_mode = WAL");
    }
    return connection;
  }

  Dialect dialect() const override {
    return {
        "INTEGER", "", false,
        "INSERT INTO {} VALUES (?, ?) ON CONFLICT (k) DO UPDATE SET v = excluded.v",
        "INSERT INTO {} VALUES (?, ?) ON CONFLICT (k) DO UPDATE SET v = v || ',' || excluded.v"};
  }

 private:
  bool temporary_;
  fs::path file_;
  std::chrono::seconds timeout_;
};

}  // namespace

std::unique_ptr<Database> open_sqlite(const Url& url, std::chrono::seconds timeout) {
  return std::make_unique<Sqlite>(url, timeout);
}

}  // namespace isoproof

#endif
