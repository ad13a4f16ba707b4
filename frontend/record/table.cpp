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

Table::Table(const Dialect& dialect, Model model) : name_(unique_name()) {
  const auto sql = [&](std::string_view text) {
    const bool numbered = dialect.numbers_parameters;
    return fmt::format(fmt::runtime(text), name_, numbered ? "$1" : "?", numbered ? "$2" : "?");
  };
  create_ = {fmt::format("CREATE TABLE {} (k {} PRIMARY KEY, v {} NOT NULL){}", name_,
                         dialect.key_type, model == Model::scans ? "BIGINT" : "TEXT",
                         dialect.table_options)};
  if (model == Model::scans) create_.push_back(sql("CREATE INDEX {0}_v ON {0} (v)"));
  statements_ = {
      {Action::read, sql("SELECT v FROM {} WHERE k = {}")},
      {Action::scan_keys, sql("SELECT k, v FROM {} WHERE k BETWEEN {} AND {} ORDER BY k")},
      {Action::scan_values, sql("SELECT k, v FROM {} WHERE v BETWEEN {} AND {} ORDER BY v")},
      {Action::write, sql(dialect.write)},
      {Action::append, sql(dialect.append)},
      {Action::insert, sql("INSERT INTO {} VALUES ({}, {})")},
      {Action::update, sql("UPDATE {} SET v = {} WHERE k = {}")},
      {Action::remove, sql("DELETE FROM {} WHERE k = {}")}};
  statements_[Action::read_list] = statements_[Action::read];
}

void Table::create(Connection& connection) const {
  for (const std::string& sql : create_) connection.run(sql);
}

void Table::drop(Connection& connection) const { connection.run("DROP TABLE IF EXISTS " + name_); }

Step Table::perform(Connection& connection, Step step) const {
  const std::string& sql = statements_.at(step.action);
  std::vector<std::string> parameters{std::to_string(step.key)};
  if (step.is_scan()) {
    parameters.push_back(std::to_string(step.last));
    step.rows = connection.execute(sql, parameters).rows;
  } else if (!step.writes()) {
    step.value = connection.query(sql, parameters);
  } else {
    if (step.value)
      parameters.insert(step.action == Action::update ? parameters.begin() : parameters.end(),
                        *step.value);
    const bool needs_row = step.action == Action::update || step.action == Action::remove;
    if (connection.execute(sql, parameters).changed == 0 && needs_row)
      return {Action::read, step.key};
  }
  return step;
}

}  // namespace isoproof
