#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace isoproof {

// T2 comes before T10.
bool in_natural_order(const std::string& a, const std::string& b);

// Names in natural order. Hidden ones are left out.
struct FolderListing {
  std::vector<std::string> files;
  // Without links to folders, which would repeat them or lead in circles.
  std::vector<std::string> folders;
};
FolderListing list_folder(const std::string& folder);

bool is_folder(const std::string& path);
bool is_regular_file(const std::string& path);
// Zero if it cannot be told.
std::size_t size_of_file(const std::string& path);
std::string join_path(const std::string& folder, std::string_view name);

// A folder that appears whole or not at all. It may take the place of an empty one.
class NewFolder {
 public:
  explicit NewFolder(std::string path);
  NewFolder(const NewFolder&) = delete;
  NewFolder& operator=(const NewFolder&) = delete;
  ~NewFolder();

  std::string path_for(std::string_view name) const { return join_path(draft_, name); }
  void publish();
  // Throws an InputError that gives errno as the cause.
  [[noreturn]] void refuse_write() const;

 private:
  std::string path_;
  std::string draft_;
};

}  // namespace isoproof
