#include "frontend/commands/options.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <charconv>
#include <cmath>
#include <iostream>

#include "frontend/formats/text/duration.h"
#include "frontend/report/terminal.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

namespace po = boost::program_options;

constexpr std::size_t kHelpWidth = 100;
constexpr std::size_t kHelpColumn = 28;

template <typename Number>
std::optional<Number> number_in(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

[[noreturn]] void refuse_number(std::string_view text, std::string_view expected) {
  throw InputError(fmt::format("expected {}, not \"{}\"", expected, printable(text)));
}

}  // namespace

std::uint64_t parse_count(std::string_view text) {
  const auto count = number_in<std::uint64_t>(text);
  if (!count) refuse_number(text, "a whole number");
  return *count;
}

double parse_real(std::string_view text) {
  const auto real = number_in<double>(text);
  if (!real || !std::isfinite(*real) || *real < 0) refuse_number(text, "a number of 0 or more");
  return *real;
}

double parse_seconds(std::string_view text) {
  const std::optional<Duration> duration = parse_duration(text);
  if (!duration) refuse_number(text, "a number of seconds, or a time such as 500ms, 5s or 2m");
  return static_cast<double>(duration->amount);
}

std::uint64_t parse_size(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit(text.substr(digits));
  for (char& c : unit) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  const double number = number_in<double>(text.substr(0, digits)).value_or(0);
  double scale = 1;
  for (const std::string prefix : {"", "K", "M", "G", "T"}) {
    const bool matches = unit == prefix || unit == prefix + "B" || unit == prefix + "IB";
    const double bytes = number * scale;
    if (matches && bytes >= 1 && bytes < 0x1p62) return static_cast<std::uint64_t>(bytes);
    scale *= 1024;
  }
  refuse_number(text, "a size such as 512M or 4G");
}

Options::Options(std::string usage, std::string description, std::string epilogue)
    : usage_(std::move(usage)),
      description_(std::move(description)),
      epilogue_(std::move(epilogue)) {}

void Options::heading(std::string title) { heading_ = std::move(title); }

void Options::flag(std::string name, bool& target, std::string help) {
  value(
      std::move(name), "", [&target](const std::string&) { target = true; }, std::move(help));
  flags_.back().repeats = true;
}

void Options::value(std::string name, std::string placeholder, Taker take, std::string help) {
  flags_.push_back(
      {std::move(name), std::move(placeholder), std::move(take), std::move(help), heading_});
}

void Options::value(std::string name, std::string placeholder, std::string& target,
                    std::string help) {
  const auto take = [&target](const std::string& text) {
    if (text.empty()) throw InputError("the value is empty");
    target = text;
  };
  value(std::move(name), std::move(placeholder), take, std::move(help));
}

void Options::value(std::string name, std::string placeholder, std::uint64_t& target,
                    std::string help) {
  const auto take = [&target](const std::string& text) { target = parse_count(text); };
  value(std::move(name), std::move(placeholder), take, std::move(help));
}

void Options::value(std::string name, std::string placeholder, double& target, std::string help) {
  const auto take = [&target](const std::string& text) { target = parse_real(text); };
  value(std::move(name), std::move(placeholder), take, std::move(help));
}

void Options::values(std::string name, std::string placeholder, std::vector<std::string>& target,
                     std::string help) {
  const auto take = [&target](const std::string& text) { target.push_back(text); };
  values(std::move(name), std::move(placeholder), take, std::move(help));
}

void Options::values(std::string name, std::string placeholder, Taker take, std::string help) {
  value(std::move(name), std::move(placeholder), std::move(take), std::move(help));
  flags_.back().repeats = true;
}

void Options::timeout(std::optional<double>& seconds, std::string help) {
  const auto take = [&seconds](const std::string& text) {
    seconds = parse_seconds(text);
    if (*seconds == 0) refuse_number(text, "a number of seconds above 0");
  };
  value("timeout", "SECONDS", take, std::move(help));
}

void Options::threads(std::uint64_t& count) {
  const auto take = [&count](const std::string& text) {
    count = number_in<std::uint64_t>(text).value_or(0);
    if (count == 0) refuse_number(text, "a whole number of 1 or more");
  };
  value("threads", "N", take, "work on at most N threads (default: one for each core)");
}

void Options::operand(std::string placeholder, std::string& target) {
  optional_operand(std::move(placeholder), target);
  operands_.back().required = true;
}

void Options::optional_operand(std::string placeholder, std::string& target) {
  const auto take = [&target](const std::string& text) { target = text; };
  operands_.push_back({std::move(placeholder), take, false, false});
}

void Options::operands(std::string placeholder, std::vector<std::string>& target) {
  const auto take = [&target](const std::string& text) { target.push_back(text); };
  operands_.push_back({std::move(placeholder), take, true, true});
}

bool Options::parse(const Arguments& arguments) {
  po::options_description known;
  known.add_options()("help,h", "");
  for (const Flag& flag : flags_) {
    known.add_options()(flag.name.c_str(), new po::untyped_value(flag.placeholder.empty()));
  }
  for (const std::string_view word : arguments) {
    if (word == "--") break;
    // Boost would read -level as -l evel.
    const auto is_meant = [&](const Flag& flag) { return word == '-' + flag.long_name(); };
    if (word.size() > 3 && std::ranges::any_of(flags_, is_meant)) refuse_unknown_flag(word);
  }
  // An abbreviation that works today would break a script once a new flag shares its start.
  const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
  std::vector<po::option> found;
  try {
    found = po::command_line_parser(arguments).options(known).style(style).run().options;
  } catch (const po::unknown_option& error) {
    refuse_unknown_flag(error.get_option_name());
  } catch (const po::error& error) {
    refuse(printable(error.what()));
  }
  if (std::ranges::count(found, "help", &po::option::string_key) > 0) {
    print_help();
    return false;
  }
  std::vector<std::string> words;
  for (const po::option& option : found) {
    const std::string text = option.value.empty() ? "" : option.value.front();
    if (option.string_key.empty()) {
      words.push_back(text);
    } else {
      take_flag(option.string_key, text);
    }
  }
  take_operands(words);
  return true;
}

bool Options::given(std::string_view name) const {
  return std::ranges::any_of(
      flags_, [&](const Flag& flag) { return flag.given && flag.long_name() == name; });
}

void Options::refuse(std::string_view cause) const {
  const std::string command = usage_.substr(0, usage_.find(' '));
  throw InputError(fmt::format("{}\nSee `isoproof {} --help`.", cause, command));
}

void Options::refuse_unknown_flag(std::string_view word) const {
  std::vector<std::string> names{"help"};
  for (const Flag& flag : flags_) names.push_back(flag.long_name());
  word = word.substr(0, word.find('='));
  const std::string_view name = word.substr(std::min(word.find_first_not_of('-'), word.size()));
  refuse(fmt::format(
      "unrecognised option '{}'.{}", printable(word),
      did_you_mean(name, std::vector<std::string_view>(names.begin(), names.end()), "--")));
}

void Options::take_flag(const std::string& name, const std::string& text) {
  Flag& flag = *std::ranges::find(flags_, name, &Flag::long_name);
  if (flag.given && !flag.repeats) refuse(fmt::format("--{} was given more than once", name));
  flag.given = true;
  // Boost would take the next flag for the value that the user forgot.
  if (text.starts_with("--")) refuse(fmt::format("--{} needs a value", name));
  try {
    flag.take(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--{}: {}", name, error.what()));
  }
}

void Options::take_operands(const std::vector<std::string>& words) const {
  auto word = words.begin();
  for (const Operand& operand : operands_) {
    if (word == words.end() && operand.required) refuse(operand.placeholder + " is missing");
    while (word != words.end()) {
      operand.take(*word++);
      if (!operand.repeats) break;
    }
  }
  if (word == words.end()) return;
  const bool may_hold_password = word->find("://") != std::string::npos;
  refuse(fmt::format("unexpected argument \"{}\"", may_hold_password ? "URL" : printable(*word)));
}

void Options::print_help() const {
  std::cout << "Usage: isoproof " << usage_ << "\n\n" << wrapped(description_, kHelpWidth);
  std::string_view heading;
  for (const Flag& flag : flags_) {
    if (flag.heading != heading) std::cout << '\n' << (heading = flag.heading) << ":\n";
    const std::size_t comma = flag.name.find(',');
    const std::string letter =
        comma == std::string::npos ? "" : fmt::format("-{},", flag.name.substr(comma + 1));
    const std::string form =
        fmt::format("  {:3} --{} {}", letter, flag.long_name(), flag.placeholder);
    const std::string label = fmt::format("{:{}} ", form, kHelpColumn - 1);
    std::cout << wrapped(flag.help, kHelpWidth, label, kHelpColumn);
  }
  if (!epilogue_.empty()) std::cout << '\n' << wrapped(epilogue_, kHelpWidth);
}

void refuse_database_url(std::string_view word) {
  if (word.find("://") == std::string_view::npos && !word.starts_with("sqlite:")) return;
  throw InputError(
      "that is a URL. To record and check a database, run `isoproof test URL`; to check a history "
      "from elsewhere, pipe it into `isoproof check -`.");
}

void add_level_flag(Options& options, std::vector<Guarantee>& guarantees, std::string help) {
  const auto take = [&guarantees](std::string_view text) {
    for (std::size_t start = 0, end = 0; end < text.size() || start == 0; start = end + 1) {
      end = std::min(text.find(',', start), text.size());
      guarantees.push_back(parse_guarantee(text.substr(start, end - start)));
    }
  };
  options.values("level,l", "LEVEL", take, std::move(help));
}

}  // namespace isoproof
