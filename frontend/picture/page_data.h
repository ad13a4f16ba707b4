// The JSON that the page's script draws from; page/data.d.ts describes it. Keys, values and times
// are strings in it, since JavaScript's numbers would round them.
#pragma once

#include <span>
#include <string>

#include "frontend/picture/exhibit.h"
#include "frontend/picture/picture.h"

namespace isoproof::picture {

// `exhibits` are those that have an article, in the same order.
std::string page_data(const Report& report, std::span<const Exhibit> exhibits,
                      const PageOptions& options);

}  // namespace isoproof::picture
