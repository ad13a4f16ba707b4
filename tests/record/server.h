// Debian's PostgreSQL and MariaDB, each in a temporary folder and on a free loopback port.
#pragma once

#include "frontend/record/database.h"
#include "tests/record/process.h"

namespace isoproof {

class Server {
 public:
  // It has characters that URLs and libpq's settings must both escape.
  static constexpr std::string_view kPassword = "hunter2 '@/";

  // Started on first use, and running until the tests end. Null if the server is not installed or
  // its driver not built.
  static Server* of(Product product);

  explicit Server(Product product);
  ~Server();

  std::string url(std::string_view escaped_password = "hunter2%20'%40%2F") const;
  std::unique_ptr<Database> database() const;
  // How many tables the test database has.
  int tables() const;

  // Returns once it accepts connections. Does nothing if it is running.
  void start();
  // Ends it without a clean shutdown, so that it must recover from its log.
  void crash();
  void signal(int number);

 private:
  void initialise() const;
  std::vector<std::string> command() const;

  Product product_;
  TemporaryFolder folder_;
  std::string port_;
  std::unique_ptr<Process> process_;
};

}  // namespace isoproof
