// A command's flags and operands. Only options.cpp pays for Boost's headers.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/commands/command.h"
#include "model/level.h"

namespace isoproof {

// Each throws InputError unless all of the text is such a number, and not negative.
std::uint64_t parse_count(std::string_view text);
double parse_real(std::string_view text);
// As in "5", "5s" and "2m".
double parse_seconds(std::string_view text);
// As in "4096", "512M" and "1.5GiB".
std::uint64_t parse_size(std::string_view text);

// A `name` is "json", or "level,l" for a short form too. Targets keep their value as the default.
class Options {
 public:
  // `usage` follows "isoproof ". `description` stands above the flags in --help, `epilogue` below.
  Options(std::string usage, std::string description, std::string epilogue = {});

  // Starts a section of --help.
  void heading(std::string title);

  void flag(std::string name, bool& target, std::string help);

  // `take` may throw InputError, and its message then gets the flag's name.
  using Taker = std::function<void(const std::string&)>;
  void value(std::string name, std::string placeholder, Taker take, std::string help);
  void value(std::string name, std::string placeholder, std::string& target, std::string help);
  void value(std::string name, std::string placeholder, std::uint64_t& target, std::string help);
  void value(std::string name, std::string placeholder, double& target, std::string help);
  // May be given many times.
  void values(std::string name, std::string placeholder, std::vector<std::string>& target,
              std::string help);
  void values(std::string name, std::string placeholder, Taker take, std::string help);
  // --timeout SECONDS, above zero.
  void timeout(std::optional<double>& seconds, std::string help);
  // --threads N, above zero.
  void threads(std::uint64_t& count);

  // Operands, in order. operands() takes all that are left, and needs at least one.
  void operand(std::string placeholder, std::string& target);
  void optional_operand(std::string placeholder, std::string& target);
  void operands(std::string placeholder, std::vector<std::string>& target);

  // Fills the targets. Returns false if it printed --help instead. Throws InputError.
  [[nodiscard]] bool parse(const Arguments& arguments);
  // After parse(): whether the flag with this long name was given.
  bool given(std::string_view name) const;

  // Throws InputError with the cause and a pointer to --help.
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  struct Flag {
    std::string name;
    // Empty for a flag that takes no value.
    std::string placeholder;
    Taker take;
    std::string help;
    std::string heading;
    bool repeats = false;
    bool given = false;

    std::string long_name() const { return name.substr(0, name.find(',')); }
  };
  struct Operand {
    std::string placeholder;
    Taker take;
    bool required;
    bool repeats;
  };

  [[noreturn]] void refuse_unknown_flag(std::string_view word) const;
  void take_flag(const std::string& name, const std::string& text);
  void take_operands(const std::vector<std::string>& words) const;
  void print_help() const;

  std::string usage_, description_, epilogue_;
  std::string heading_ = "Options";
  std::vector<Flag> flags_;
  std::vector<Operand> operands_;
};

// Throws InputError for a database's URL, and keeps its password out of the message.
void refuse_database_url(std::string_view word);

// --level, which may be repeated or hold a list with commas.
void add_level_flag(Options& options, std::vector<Guarantee>& guarantees, std::string help);

}  // namespace isoproof
