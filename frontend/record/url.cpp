#include "frontend/record/url.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdlib>
#include <sstream>
#include <vector>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

[[noreturn]] void refuse(std::string_view cause) {
  throw InputError(fmt::format("bad database URL: {}", cause));
}

[[noreturn]] void refuse_unescaped(std::string_view cause) {
  refuse(fmt::format("{} (in a name or password, write @ / ? & % as %40 %2F %3F %26 %25)", cause));
}

// Removes and returns the text before `separator`, and removes the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), head.size() + 1));
  return head;
}

// One more than it has commas.
std::vector<std::string_view> items_of(std::string_view list) {
  std::vector<std::string_view> items(std::ranges::count(list, ',') + 1);
  for (std::string_view& item : items) item = take_until(list, ',');
  return items;
}

template <typename Number>
bool parse_whole(std::string_view text, Number& number, int base) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, base);
  return error == std::errc{} && stop == end;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    if (byte == '%') {
      const std::string_view digits = text.substr(at + 1, 2);
      if (digits.size() < 2 || !parse_whole(digits, byte, 16) || byte == 0) {
        refuse_unescaped("a % is not followed by the two hexadecimal digits of a character");
      }
      at += 2;
    }
    decoded += static_cast<char>(byte);
  }
  return decoded;
}

Product product_of(std::string scheme) {
  for (char& c : scheme) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (scheme == "postgresql" || scheme == "postgres") return Product::postgresql;
  if (scheme == "mysql" || scheme == "mariadb") return Product::mysql;
  if (scheme == "sqlite" || scheme == "sqlite3") return Product::sqlite;
  refuse("it must start with postgresql://, mysql://, mariadb:// or sqlite:");
}

std::string sqlite_file(std::string_view text) {
  if (text.starts_with("//")) text.remove_prefix(2);
  if (text.find('?') != kNowhere) refuse("a sqlite: URL takes no parameters");
  // Each connection would get a memory database of its own, and see no other's writes.
  if (text == ":memory:" || text == "/:memory:") return "";
  return percent_decoded(text);
}

void put(Url& url, const std::string& name, std::string_view escaped) {
  if (!escaped.empty()) url.settings[name] = percent_decoded(escaped);
}

void parse_authority(std::string_view text, Url& url) {
  if (const std::size_t at = text.rfind('@'); at != kNowhere) {
    std::string_view credentials = text.substr(0, at);
    put(url, "user", take_until(credentials, ':'));
    put(url, "password", credentials);
    text.remove_prefix(at + 1);
  }
  std::vector<std::string> hosts, ports;
  for (std::string_view address : items_of(text)) {
    const bool is_ipv6 = address.starts_with('[');
    if (is_ipv6 && address.find(']') == kNowhere) refuse("an IPv6 address lacks its ]");
    hosts.emplace_back(is_ipv6 ? take_until(address, ']').substr(1) : take_until(address, ':'));
    if (is_ipv6 && !take_until(address, ':').empty())
      refuse("only :PORT may follow an IPv6 address");
    ports.emplace_back(address);
  }
  put(url, "host", joined(hosts, ","));
  put(url, "port", joined(ports, ","));
}

void parse_query(std::string_view text, Url& url) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) || c == '_' || c == '-'; };
  while (!text.empty()) {
    std::string_view parameter = take_until(text, '&');
    const bool has_value = parameter.find('=') != kNowhere;
    const std::string name(take_until(parameter, '='));
    if (!has_value || name.empty() || !std::ranges::all_of(name, in_name)) {
      refuse_unescaped("a parameter is not of the form name=value");
    }
    put(url, name, parameter);
  }
}

// Both client libraries fall back on a local socket where a host is missing or empty.
void require_address(const Url& url) {
  const std::string direct = url.setting(url.product == Product::mysql ? "socket" : "hostaddr");
  const std::string address = url.setting("host") + direct;
  if (address.empty()) {
    refuse("it names no server, and there is no default: write SCHEME://USER@HOST:PORT/DATABASE");
  }
  if (url.product == Product::mysql && url.lists_hosts())
    refuse("it must name one server; give each a URL of its own");
  for (const std::string& list : {url.setting("host"), direct}) {
    if (!list.empty() && std::ranges::count(items_of(list), "") > 0)
      refuse("one of its hosts is empty, and there is no default");
  }
  const std::string ports = url.setting("port");
  for (const std::string_view port : items_of(ports)) {
    std::uint16_t number = 0;
    if (!port.empty() && (!parse_whole(port, number, 10) || number == 0)) {
      refuse_unescaped("the port is not a number from 1 to 65535");
    }
  }
  if (!url.lists_hosts() && ports.find(',') != kNowhere)
    refuse("it has several ports for one host");
}

}  // namespace

Url parse_url(std::string_view text) {
  Url url;
  url.product = product_of(text.find(':') == kNowhere ? "" : std::string(take_until(text, ':')));
  if (url.product == Product::sqlite) {
    url.file = sqlite_file(text);
    return url;
  }
  if (text.starts_with("//")) {
    text.remove_prefix(2);
    // Such an @ may end a password, whose pieces would pass for a host and a database.
    if (text.find('@', text.find_first_of("/?")) != kNowhere) {
      refuse_unescaped("an @ follows the host");
    }
    std::string_view location = take_until(text, '?');
    parse_authority(take_until(location, '/'), url);
    put(url, "dbname", location);
    parse_query(text, url);
  }
  require_address(url);
  return url;
}

std::string Url::setting(const std::string& name) const {
  const auto found = settings.find(name);
  return found == settings.end() ? "" : found->second;
}

bool Url::lists_hosts() const {
  return (setting("host") + setting("hostaddr")).find(',') != kNowhere;
}

std::optional<bool> Url::wants_tls() const {
  const std::string value = setting("ssl");
  if (value.empty()) return std::nullopt;
  if (value != "true" && value != "false") refuse("ssl must be true or false");
  return value == "true";
}

std::string host_and_port(std::string_view host, std::string_view port) {
  return host.find(':') == kNowhere ? fmt::format("{}:{}", host, port)
                                    : fmt::format("[{}]:{}", host, port);
}

std::string Url::scrub(std::string message) const {
  for (const char* name : {"password", "sslpassword"}) mask(message, setting(name));
  for (const char* name : {"PGPASSWORD", "MYSQL_PWD"}) {
    if (const char* secret = std::getenv(name)) mask(message, secret);
  }
  std::istringstream words(message);
  std::string line;
  for (std::string word; words >> word;) line += (line.empty() ? "" : " ") + word;
  return printable(line);
}

void mask(std::string& text, std::string_view secret) {
  constexpr std::string_view kStars = "***";
  if (secret.empty()) return;
  for (std::size_t at = 0; (at = text.find(secret, at)) != kNowhere; at += kStars.size()) {
    text.replace(at, secret.size(), kStars);
  }
}

}  // namespace isoproof
