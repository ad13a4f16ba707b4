// What the recorder needs from a database. A driver is one file that implements both classes.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/record/isolation.h"
#include "frontend/record/url.h"

namespace isoproof {

// A statement failed, or its answer never came. what() has been through Url::scrub().
class DatabaseError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The database turned the transaction down because of another one, and it has certainly not
// committed. A driver throws this only for errors that its documentation describes so.
class Conflict : public DatabaseError {
 public:
  using DatabaseError::DatabaseError;
};

struct Reply {
  std::vector<std::vector<std::string>> rows;
  // How many rows an UPDATE or a DELETE found.
  std::uint64_t changed = 0;
};

// Every call throws DatabaseError and waits a bounded time. A connection never reconnects by
// itself, which would run the rest of a transaction outside it.
class Connection {
 public:
  virtual ~Connection() = default;

  // For a statement without parameters.
  virtual void run(const std::string& sql) = 0;
  virtual Reply execute(const std::string& sql, const std::vector<std::string>& parameters) = 0;
  // The last value of the first row, if there is one.
  std::optional<std::string> query(const std::string& sql,
                                   const std::vector<std::string>& parameters = {});
  virtual void begin(Isolation isolation) = 0;
  // Returns only if the transaction has certainly committed, and the server added no reservation.
  virtual void commit() = 0;

  // As in "PostgreSQL 15.18".
  virtual std::string product() = 0;
  // Of the server that answered, as in "db1:5432".
  virtual std::string address() = 0;
  // Asks the server what isolation a request really gets. No request means its default.
  virtual Isolation isolation_for(std::optional<Isolation> request) = 0;
};

// What differs between the products' SQL.
struct Dialect {
  // For CREATE TABLE.
  std::string_view key_type;
  std::string_view table_options;
  // Whether parameters are $1 and $2, or each ?.
  bool numbers_parameters;
  // These two are on the table `{}`, and their parameters are the key and then the value.
  std::string_view write;
  // A list is stored as its elements with commas between them.
  std::string_view append;
};

class Database {
 public:
  virtual ~Database() = default;
  // Any thread may call it. Throws DatabaseError.
  virtual std::unique_ptr<Connection> connect() const = 0;
  virtual Dialect dialect() const = 0;
};

// `timeout` bounds each wait for the database. Throws InputError if the driver was not built, its
// library is not installed, or it does not know one of the URL's parameters.
std::unique_ptr<Database> open_database(const Url& url, std::chrono::seconds timeout);

std::unique_ptr<Database> open_postgresql(const Url& url, std::chrono::seconds timeout);
std::unique_ptr<Database> open_mysql(const Url& url, std::chrono::seconds timeout);
std::unique_ptr<Database> open_sqlite(const Url& url, std::chrono::seconds timeout);

}  // namespace isoproof
