// Checks database histories for isolation and consistency. Bad input throws std::runtime_error.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace isoproof {
namespace api {

// A key, a value or a list's element. A key without an initial value holds nullptr.
using Value = std::variant<std::nullptr_t, std::int64_t, std::string>;

// What a scan asks for. A null bound is none.
struct Query {
  Value from{}, to{};  // of keys, inclusive
  std::optional<std::string> prefix{};
  Value min{}, max{};                                          // of values, inclusive
  std::optional<std::pair<std::int64_t, std::int64_t>> mod{};  // modulus, remainder
  std::optional<std::vector<Value>> in{};
  std::optional<std::uint64_t> limit{};
  bool reverse = false;
};

struct Operation {
  enum class Kind { read, write, append, read_list, read_not, scan } kind;
  Value key, value;           // a scan's key is its query, in JSON
  std::vector<Value> list{};  // of a scan: each row's key and then its value
};
Operation read(Value key, Value value);
Operation write(Value key, Value value);  // nullptr deletes the row
Operation append(Value key, Value element);
Operation read_list(Value key, std::vector<Value> elements);
Operation read_not(Value key, Value value);  // the key did not hold this value
Operation scan(const Query& query, const std::vector<std::pair<Value, Value>>& rows);

enum class Status { committed, aborted, unknown };
struct Transaction {
  std::optional<std::string> id{},
      session{};  // by default "t1", "t2", ..., each in its own session
  Status status = Status::committed;
  std::optional<std::int64_t> start{}, end{};
  std::vector<Operation> ops{};
};

enum class Verdict { holds, violated, unknown };
struct Result {
  Verdict verdict = Verdict::unknown;
  std::string explanation;                        // for people, whatever the verdict
  std::vector<std::vector<std::string>> witness;  // holds: an order of ids, or several by session
  std::string anomaly;                            // violated: as in "write-skew"
  std::vector<std::string> counterexample;        // violated: the ids that suffice to show it
  std::vector<std::string> culprits{};      // violated: those of them that the explanation names
  std::vector<std::string> confirmed_by{};  // violated: "z3", and "proof" or "kernel"
  bool minimal = false;                     // violated: the counterexample needs every member
  std::string decided_by{};                 // unless unknown: the method, as in "z3"
  bool holds() const { return verdict == Verdict::holds; }
};

class History {
 public:
  explicit History(const std::vector<Transaction>& transactions,
                   const std::vector<std::pair<Value, Value>>& initial = {});
  // In any format that the program reads.
  static History from_file(const std::string& path);
  static History from_text(const std::string& text);
  const std::vector<std::string>& warnings() const;

  // `level` is as for `isoproof check --level`. Running out of time gives Verdict::unknown.
  Result check(const std::string& level, std::optional<double> timeout_seconds = {}) const;

 private:
  struct Data;
  explicit History(Data data);
  std::shared_ptr<const Data> data_;
};

}  // namespace api
using namespace api;  // The inner namespace only keeps these names apart from the library's own.
}  // namespace isoproof
