// Debian's PostgreSQL and MariaDB, each in a temporary folder and on a free loopback port.
#pragma once

#include <span>

#include "frontend/record/database.h"
#include "tests/record/process.h"

namespace isoproof {

class Server;

struct ServerOptions {
  // With this, it is a streaming replica, which applies each commit so much later.
  const Server* primary = nullptr;
  int delay_seconds = 0;
  std::vector<std::string> flags = {};
};

class Server {
 public:
  // It has characters that URLs and libpq's settings must both escape.
  static constexpr std::string_view kPassword = "hunter2 '@/";

  // Started on first use, and running until the tests end. Null if it is not available.
  static Server* of(Product product);
  // Whether the server is installed, and its driver built.
  static bool is_available(Product product);

  // Starts it.
  explicit Server(Product product, ServerOptions options = {});
  ~Server();

  std::string url(std::string_view escaped_password = "hunter2%20'%40%2F") const;
  std::string address() const { return "127.0.0.1:" + port_; }
  // Of an account that may do anything.
  std::string admin_url() const;
  // For a shell: runs the statements, which have no double quotes, as that account.
  std::string shell_command(std::span<const std::string_view> statements) const;
  pid_t id() const { return process_->id(); }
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
  std::string mariadb_accounts() const;
  std::vector<std::string> command() const;

  Product product_;
  ServerOptions options_;
  TemporaryFolder folder_;
  std::string port_;
  std::unique_ptr<Process> process_;
};

}  // namespace isoproof
