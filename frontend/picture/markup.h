// Writes HTML and SVG. Every text and attribute passes through one escape, so users' text stays
// text.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace isoproof::picture {

// Printable, with the characters that steer XML and HTML as entities. Graphviz reads them too.
std::string escaped(std::string_view text);

// How many monospace columns UTF-8 text takes.
std::size_t columns_of(std::string_view text);
// Printable and at most `columns` wide. The middle gives way, since both ends tell values apart.
std::string clipped(std::string_view text, std::size_t columns);

// One with an empty value is left out.
struct Attribute {
  Attribute(std::string_view attribute, std::string_view text) : name(attribute), value(text) {}
  Attribute(std::string_view attribute, double number);
  std::string_view name;
  std::string value;
};
using Attributes = std::initializer_list<Attribute>;

class Markup {
 public:
  Markup& open(const char* tag, Attributes attributes = {});
  // Closes the innermost open element.
  Markup& close();
  Markup& text(std::string_view content);
  Markup& element(const char* tag, Attributes attributes, std::string_view content = {});

  const std::string& str() const { return out_; }

 private:
  std::string out_;
  std::vector<const char*> open_;
};

}  // namespace isoproof::picture
