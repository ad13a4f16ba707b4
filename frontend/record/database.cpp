#include "frontend/record/database.h"

#include <fmt/core.h>

#include "support/errors.h"

namespace isoproof {
namespace {

[[maybe_unused]] InputError not_built(std::string_view product, std::string_view package) {
  return InputError{fmt::format(
      "this isoproof was built without its {} driver: install {} and configure the build again",
      product, package)};
}

}  // namespace

std::optional<std::string> Connection::query(const std::string& sql,
                                             const std::vector<std::string>& parameters) {
  Reply reply = execute(sql, parameters);
  if (reply.rows.empty() || reply.rows.front().empty()) return std::nullopt;
  return std::move(reply.rows.front().back());
}

std::unique_ptr<Database> open_database(const Url& url, std::chrono::seconds timeout) {
  if (url.product == Product::postgresql) return open_postgresql(url, timeout);
  if (url.product == Product::mysql) return open_mysql(url, timeout);
  return open_sqlite(url, timeout);
}

#ifndef ISOPROOF_WITH_POSTGRESQL
std::unique_ptr<Database> open_postgresql(const Url&, std::chrono::seconds) {
  throw not_built("PostgreSQL", "libpq-dev");
}
#endif

#ifndef ISOPROOF_WITH_MYSQL
std::unique_ptr<Database> open_mysql(const Url&, std::chrono::seconds) {
  throw not_built("MySQL", "libmariadb-dev");
}
#endif

#ifndef ISOPROOF_WITH_SQLITE
std::unique_ptr<Database> open_sqlite(const Url&, std::chrono::seconds) {
  throw not_built("SQLite", "libsqlite3-dev");
}
#endif

}  // namespace isoproof
