// Where a database is. A URL may hold a password, so no message here quotes any part of one.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace isoproof {

enum class Product : std::uint8_t { postgresql, mysql, sqlite };

struct Url {
  Product product = Product::sqlite;
  // For SQLite. Empty means a temporary file.
  std::string file;
  // For a server, under libpq's names: host, port, user, password, dbname, and the query's own. For
  // PostgreSQL, the first two may be lists.
  std::map<std::string, std::string> settings;

  // Empty if the URL does not have it.
  std::string setting(const std::string& name) const;
  bool lists_hosts() const;
  // JDBC's ssl=true or ssl=false, if the URL has it. Throws InputError.
  std::optional<bool> wants_tls() const;
  // A driver's message on one printable line, with every password that it could know masked.
  std::string scrub(std::string message) const;
};

// Throws InputError, also for a URL that leaves the server's address to a default.
Url parse_url(std::string_view text);

// As a URL would have them.
std::string host_and_port(std::string_view host, std::string_view port);

// Replaces each occurrence of `secret` with "***".
void mask(std::string& text, std::string_view secret);

}  // namespace isoproof
