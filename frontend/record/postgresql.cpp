#ifdef ISOPROOF_WITH_POSTGRESQL

#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include <cerrno>
#include <cstdlib>

#include "frontend/record/database.h"
#include "frontend/record/library.h"
#include "support/errors.h"

namespace isoproof {
namespace {

struct Libpq : Library {
  Libpq() : Library("libpq.so.5", "libpq5") {}
  ISOPROOF_IMPORT(PQclear);
  ISOPROOF_IMPORT(PQcmdStatus);
  ISOPROOF_IMPORT(PQcmdTuples);
  ISOPROOF_IMPORT(PQconnectdb);
  ISOPROOF_IMPORT(PQconninfoFree);
  ISOPROOF_IMPORT(PQconninfoParse);
  ISOPROOF_IMPORT(PQconsumeInput);
  ISOPROOF_IMPORT(PQerrorMessage);
  ISOPROOF_IMPORT(PQfinish);
  ISOPROOF_IMPORT(PQgetResult);
  ISOPROOF_IMPORT(PQgetvalue);
  ISOPROOF_IMPORT(PQhost);
  ISOPROOF_IMPORT(PQisBusy);
  ISOPROOF_IMPORT(PQnfields);
  ISOPROOF_IMPORT(PQntuples);
  ISOPROOF_IMPORT(PQport);
  ISOPROOF_IMPORT(PQresultErrorField);
  ISOPROOF_IMPORT(PQresultErrorMessage);
  ISOPROOF_IMPORT(PQresultStatus);
  ISOPROOF_IMPORT(PQsendQueryParams);
  ISOPROOF_IMPORT(PQsetNoticeReceiver);
  ISOPROOF_IMPORT(PQsocket);
  ISOPROOF_IMPORT(PQstatus);
};

const Libpq& libpq() {
  static const Libpq loaded;
  return loaded;
}

using Answer = std::unique_ptr<PGresult, decltype(&PQclear)>;

// serialization_failure, deadlock_detected and lock_not_available. The rest of class 40 will not
// do: 40003 is statement_completion_unknown.
bool is_conflict(std::string_view sqlstate) {
  return sqlstate == "40001" || sqlstate == "40P01" || sqlstate == "55P03";
}

class PostgresqlConnection : public Connection {
 public:
  PostgresqlConnection(Url url, const std::string& conninfo, std::chrono::seconds timeout)
      : url_(std::move(url)),
        timeout_(timeout),
        handle_(libpq().PQconnectdb(conninfo.c_str()), libpq().PQfinish) {
    if (libpq().PQstatus(handle_.get()) != CONNECTION_OK) fail();
    libpq().PQsetNoticeReceiver(handle_.get(), keep_warning, this);
  }

  void run(const std::string& sql) override { send(sql, {}); }

  Reply execute(const std::string& sql, const std::vector<std::string>& parameters) override {
    const Answer answer = send(sql, parameters);
    Reply reply{.changed = std::strtoull(libpq().PQcmdTuples(answer.get()), nullptr, 10)};
    for (int row = 0; row < libpq().PQntuples(answer.get()); ++row) {
      reply.rows.emplace_back();
      for (int column = 0; column < libpq().PQnfields(answer.get()); ++column)
        reply.rows.back().emplace_back(libpq().PQgetvalue(answer.get(), row, column));
    }
    return reply;
  }

  void begin(Isolation isolation) override { run("BEGIN ISOLATION LEVEL " + to_sql(isolation)); }

  // A COMMIT that rolls back reports success, and differs only in its tag. One whose wait for a
  // synchronous standby was cancelled differs only in a warning, which has no code of its own.
  void commit() override try {
    warning_.reset();
    const Answer answer = send("COMMIT", {});
    if (std::string_view(libpq().PQcmdStatus(answer.get())) != "COMMIT") {
      throw DatabaseError("the server did not confirm the commit");
    }
    if (warning_) throw DatabaseError(url_.scrub("COMMIT gave a warning: " + *warning_));
  } catch (const Conflict& conflict) {
    // It gives the same code to a transaction that it has lost track of.
    if (is_yugabyte_) throw DatabaseError(conflict.what());
    throw;
  }

  std::string product() override {
    const std::string version = query("SELECT version()").value_or("PostgreSQL");
    return version.substr(0, std::min(version.find(" ("), version.find(" on ")));
  }

  std::string address() override {
    return host_and_port(libpq().PQhost(handle_.get()), libpq().PQport(handle_.get()));
  }

  Isolation isolation_for(std::optional<Isolation> request) override {
    // This setting would hide the warnings that commit() needs.
    if (query("SHOW client_min_messages") == "error") run("SET client_min_messages = warning");
    is_yugabyte_ = product().find("-YB-") != std::string::npos;
    if (!request)
      request = parse_isolation(query("SHOW default_transaction_isolation").value_or(""));
    // A standby refuses it.
    if (request == Isolation::serializable && is_standby()) request = Isolation::repeatable_read;
    begin(*request);
    const Isolation shown =
        parse_isolation(query(is_yugabyte_ ? "SELECT yb_get_effective_transaction_isolation_level()"
                                           : "SHOW transaction_isolation")
                            .value_or(""));
    run("ROLLBACK");
    // PostgreSQL repeats that name, and documents that it behaves as the next.
    return shown == Isolation::read_uncommitted ? Isolation::read_committed : shown;
  }

 private:
  static void keep_warning(void* connection, const PGresult* notice) {
    const auto field = [&](int name) {
      const char* const text = libpq().PQresultErrorField(notice, name);
      return std::string(text ? text : "");
    };
    if (field(PG_DIAG_SEVERITY_NONLOCALIZED) != "WARNING" && field(PG_DIAG_SEVERITY) != "WARNING")
      return;
    const std::string detail = field(PG_DIAG_MESSAGE_DETAIL);
    static_cast<PostgresqlConnection*>(connection)->warning_ =
        field(PG_DIAG_MESSAGE_PRIMARY) + (detail.empty() ? "" : ". " + detail);
  }

  // It may be asked only outside a serializable transaction, which may be the default.
  bool is_standby() {
    begin(Isolation::repeatable_read);
    const bool is_recovering = query("SELECT pg_is_in_recovery()") == "t";
    run("ROLLBACK");
    return is_recovering;
  }

  [[noreturn]] void fail() const {
    throw DatabaseError(url_.scrub(libpq().PQerrorMessage(handle_.get())));
  }

  // libpq's own calls would wait for ever on a server that has frozen.
  Answer next_answer() {
    while (libpq().PQisBusy(handle_.get()) != 0) {
      pollfd socket{libpq().PQsocket(handle_.get()), POLLIN, 0};
      const int ready = poll(&socket, 1, static_cast<int>(timeout_.count() * 1000));
      if (ready < 0 && errno == EINTR) continue;
      if (ready <= 0) throw DatabaseError(fmt::format("no answer in {} s", timeout_.count()));
      if (libpq().PQconsumeInput(handle_.get()) == 0) fail();
    }
    return {libpq().PQgetResult(handle_.get()), libpq().PQclear};
  }

  void require_success(const PGresult* answer) const {
    const ExecStatusType status = libpq().PQresultStatus(answer);
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) return;
    const char* sqlstate = libpq().PQresultErrorField(answer, PG_DIAG_SQLSTATE);
    const char* primary = libpq().PQresultErrorField(answer, PG_DIAG_MESSAGE_PRIMARY);
    const std::string message =
        url_.scrub(primary ? primary : libpq().PQresultErrorMessage(answer));
    if (sqlstate != nullptr && is_conflict(sqlstate)) throw Conflict(message);
    throw DatabaseError(message);
  }

  Answer send(const std::string& sql, const std::vector<std::string>& parameters) {
    std::vector<const char*> values;
    values.reserve(parameters.size());
    for (const std::string& parameter : parameters) values.push_back(parameter.c_str());
    if (libpq().PQsendQueryParams(handle_.get(), sql.c_str(), static_cast<int>(values.size()),
                                  nullptr, values.data(), nullptr, nullptr, 0) == 0) {
      fail();
    }
    Answer answer = next_answer();
    // Outside a transaction, an error can follow the statement's own success.
    while (const Answer further = next_answer()) require_success(further.get());
    require_success(answer.get());
    return answer;
  }

  Url url_;
  std::chrono::seconds timeout_;
  // The server's latest.
  std::optional<std::string> warning_;
  std::unique_ptr<PGconn, decltype(&PQfinish)> handle_;
  // Known once the isolation is.
  bool is_yugabyte_ = false;
};

// libpq takes ssl=true only in a URL, and what we give it is no URL.
std::map<std::string, std::string> libpq_settings(const Url& url) {
  std::map<std::string, std::string> settings = url.settings;
  const std::optional<bool> wants_tls = url.wants_tls();
  if (!wants_tls) return settings;
  settings.erase("ssl");
  const std::string& mode =
      settings.try_emplace("sslmode", *wants_tls ? "require" : "disable").first->second;
  if (*wants_tls ? mode != "require" && !mode.starts_with("verify-") : mode != "disable")
    throw InputError("bad database URL: ssl and sslmode disagree");
  return settings;
}

std::string conninfo_for(const Url& url, std::chrono::seconds timeout) {
  // Later settings win. The empty ones keep libpq from taking an address from its environment.
  std::string conninfo = fmt::format(
      "host='' hostaddr='' port='' fallback_application_name=isoproof connect_timeout={}",
      timeout.count());
  for (const auto& [name, value] : libpq_settings(url)) {
    conninfo += fmt::format(" {}='", name);
    for (const char c : value) {
      if (c == '\'' || c == '\\') conninfo += '\\';
      conninfo += c;
    }
    conninfo += '\'';
  }
  // libpq's message would quote the parameter, which may be the tail of a password with an & in it.
  PQconninfoOption* const parsed = libpq().PQconninfoParse(conninfo.c_str(), nullptr);
  if (parsed == nullptr) throw InputError("bad database URL: libpq does not know a parameter");
  libpq().PQconninfoFree(parsed);
  return conninfo;
}

class Postgresql : public Database {
 public:
  Postgresql(const Url& url, std::chrono::seconds timeout)
      : url_(url), conninfo_(conninfo_for(url, timeout)), timeout_(timeout) {}

  std::unique_ptr<Connection> connect() const override {
    return std::make_unique<PostgresqlConnection>(url_, conninfo_, timeout_);
  }

  Dialect dialect() const override {
    return {"BIGINT", "", true,
            "INSERT INTO {} VALUES ($1, $2) ON CONFLICT (k) DO UPDATE SET v = excluded.v",
            "INSERT INTO {} AS t VALUES ($1, $2) "
            "ON CONFLICT (k) DO UPDATE SET v = t.v || ',' || excluded.v"};
  }

 private:
  Url url_;
  std::string conninfo_;
  std::chrono::seconds timeout_;
};

}  // namespace

std::unique_ptr<Database> open_postgresql(const Url& url, std::chrono::seconds timeout) {
  return std::make_unique<Postgresql>(url, timeout);
}

}  // namespace isoproof

#endif
