// The parts of the page that read well even where scripts are turned off.
#pragma once

#include <span>
#include <string>

#include "frontend/picture/exhibit.h"
#include "frontend/picture/markup.h"

namespace isoproof::picture {

// As in "serializable is violated".
std::string headline(const Report& report);

// The headline, the history that it is about, and the levels that matter most.
void write_answer(Markup& out, const Report& report, std::span<const Exhibit> exhibits);

// A counterexample's name, sentences and graph, with room for what the script adds.
void write_article(Markup& out, const Report& report, const Exhibit& exhibit);

// What surprises users, and how to check the page's claims.
void write_footer(Markup& out, const Report& report);

}  // namespace isoproof::picture
