#include "frontend/formats/input/folders.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

namespace fs = std::filesystem;

bool in_natural_order(const std::string& a, const std::string& b) {
  return strverscmp(a.c_str(), b.c_str()) < 0;
}

FolderListing list_folder(const std::string& folder) {
  FolderListing listing;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::string name = entry->path().filename();
    if (name.starts_with('.')) continue;
    std::error_code unreadable;
    if (entry->is_directory(unreadable)) {
      if (!entry->is_symlink(unreadable)) listing.folders.push_back(std::move(name));
    } else if (entry->is_regular_file(unreadable) || unreadable) {
      // A broken link is listed, so that reading it says what is wrong.
      listing.files.push_back(std::move(name));
    }
  }
  if (error) throw InputError(fmt::format("cannot list the folder: {}", error.message()));
  std::ranges::sort(listing.files, in_natural_order);
  std::ranges::sort(listing.folders, in_natural_order);
  return listing;
}

bool is_folder(const std::string& path) {
  std::error_code error;
  return path != "-" && fs::is_directory(path, error);
}

bool is_regular_file(const std::string& path) {
  std::error_code error;
  return fs::is_regular_file(path, error);
}

std::size_t size_of_file(const std::string& path) {
  std::error_code error;
  const std::size_t size = fs::file_size(path, error);
  return error ? 0 : size;
}

std::string join_path(const std::string& folder, std::string_view name) {
  return fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", name);
}

NewFolder::NewFolder(std::string path) : path_(std::move(path)) {
  while (path_.size() > 1 && path_.ends_with('/')) path_.pop_back();
  draft_ = fmt::format("{}.partial-{}", path_, getpid());
  if (mkdir(draft_.c_str(), 0777) != 0) refuse_write();
}

NewFolder::~NewFolder() {
  std::error_code ignored;
  fs::remove_all(draft_, ignored);
}

void NewFolder::publish() {
  if (std::rename(draft_.c_str(), path_.c_str()) != 0) refuse_write();
}

void NewFolder::refuse_write() const {
  const std::string cause = std::generic_category().message(errno);
  throw InputError(fmt::format("cannot write the folder {}: {}", printable(path_), cause));
}

}  // namespace isoproof
