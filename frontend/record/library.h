// Client libraries are loaded on first use, so that no other command pays for them or needs them.
#pragma once

namespace isoproof {

// Stays loaded until the process ends. Throws InputError.
class Library {
 public:
  // `package` is the Debian package that has the file.
  Library(const char* file, const char* package);
  // Both also look in the libraries that it needs.
  bool has(const char* symbol) const;
  void* find(const char* symbol) const;

 private:
  void* handle_;
};

// In a class derived from Library: a member with the name and the type of a C function.
#define ISOPROOF_IMPORT(function) \
  decltype(&::function) const function = reinterpret_cast<decltype(&::function)>(find(#function))

}  // namespace isoproof
