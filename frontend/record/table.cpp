#include "frontend/record/table.h"

#include <fmt/core.h>

#include <random>

namespace isoproof {
namespace {

std::string unique_name() {
  std::random_device entropy;
  return fmt::format("isoproof_{:08x}{:08x}{:08x}", entropy(), entropy(), entropy());
}

}  // namespace

Table::Table(const Dialect& dialect)
    : name_(unique_name()),
      create_(fmt::format(fmt::runtime(dialect.create), name_)),
      read_(fmt::format(fmt::runtime(dialect.read), name_)),
      write_(fmt::format(fmt::runtime(dialect.write), name_)),
      append_(fmt::format(fmt::runtime(dialect.append), name_)) {}

void Table::create(Connection& connection) const { connection.run(create_); }

void Table::drop(Connection& connection) const { connection.run("DROP TABLE IF EXISTS " + name_); }

std::optional<std::string> Table::perform(Connection& connection, const Step& step) const {
  const std::string key = std::to_string(step.key);
  if (!step.value) return connection.query(read_, {key});
  return connection.query(step.kind == OpKind::append ? append_ : write_, {key, *step.value});
}

}  // namespace isoproof
