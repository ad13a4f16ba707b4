#pragma once

#include <fstream>
#include <string>
#include <string_view>

namespace isoproof {

// A file that appears whole or not at all: it is written beside its place, and commit() moves it
// there. What cannot be replaced ("-", /dev/stdout, a device, a pipe) is written directly. Every
// failure throws an InputError that names the path and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  // Without commit(), it leaves nothing behind.
  ~OutputFile();

  std::ostream& stream() { return *stream_; }
  void commit();

 private:
  void open_temporary();
  [[noreturn]] void refuse(int error) const;

  std::string path_;
  // Where the path leads, past symbolic links.
  std::string target_;
  std::string temporary_;
  std::ofstream file_;
  std::ostream* stream_ = &file_;
};

void write_file(const std::string& path, std::string_view contents);

// Whether writing to this path writes to the process's standard output.
bool is_standard_output(const std::string& path);

// Whether both paths lead to one file or folder that exists.
bool is_same_file(const std::string& first, const std::string& second);

}  // namespace isoproof
