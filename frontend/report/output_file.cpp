#include "frontend/report/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <iostream>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

namespace fs = std::filesystem;

bool is_same_node(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// Such a name stands for a file that someone has open, and would not see replaced.
bool names_descriptor(std::string_view path) {
  return path.starts_with("/dev/fd/") || path.starts_with("/dev/std") || path.starts_with("/proc/");
}

fs::path past_links(fs::path path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  for (int links = 0; links < kMostLinks && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (is_standard_output(path_)) {
    stream_ = &std::cout;
    return;
  }
  struct stat existing {};
  const bool exists = stat(path_.c_str(), &existing) == 0;
  if (!exists && errno != ENOENT) refuse(errno);
  if (names_descriptor(path_) || (exists && !S_ISREG(existing.st_mode))) {
    file_.open(path_, std::ios::binary | std::ios::app);
    if (!file_) refuse(errno);
    return;
  }
  if (exists && access(path_.c_str(), W_OK) != 0) refuse(errno);
  open_temporary();
  if (exists) chmod(temporary_.c_str(), existing.st_mode & ACCESSPERMS);
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::open_temporary() {
  static std::atomic<unsigned> serial{0};
  const fs::path target = past_links(path_);
  target_ = target;
  while (temporary_.empty()) {
    const std::string name =
        target.parent_path() / fmt::format(".isoproof-{}-{}.tmp", getpid(), serial++);
    const int descriptor = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (descriptor < 0 && errno != EEXIST) refuse(errno);
    if (descriptor < 0) continue;
    close(descriptor);
    temporary_ = name;
  }
  // If this fails, so does every write, and commit() says so.
  file_.open(temporary_, std::ios::binary);
}

void OutputFile::commit() {
  if (stream_ == &file_) {
    file_.close();
  } else {
    stream_->flush();
  }
  if (!*stream_) refuse(errno == 0 ? EIO : errno);
  if (temporary_.empty()) return;
  if (rename(temporary_.c_str(), target_.c_str()) != 0) refuse(errno);
  temporary_.clear();
}

void OutputFile::refuse(int error) const {
  throw InputError(fmt::format("cannot write {}: {}", printable(path_), std::strerror(error)));
}

void write_file(const std::string& path, std::string_view contents) {
  OutputFile file(path);
  file.stream() << contents;
  file.commit();
}

bool is_standard_output(const std::string& path) {
  struct stat named {};
  struct stat output {};
  return path == "-" || (path != "/dev/null" && stat(path.c_str(), &named) == 0 &&
                         fstat(STDOUT_FILENO, &output) == 0 && is_same_node(named, output));
}

bool is_same_file(const std::string& first, const std::string& second) {
  std::error_code error;
  return fs::equivalent(first, second, error);
}

}  // namespace isoproof
