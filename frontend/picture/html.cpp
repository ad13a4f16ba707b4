#include <fmt/core.h>

#include "frontend/picture/assets.h"
#include "frontend/picture/page_data.h"
#include "frontend/picture/picture.h"
#include "frontend/picture/sections.h"

namespace isoproof::picture {
namespace {

// No further counterexample is begun once the articles take this much.
constexpr std::size_t kArticleBytes = 1'500'000;

// Only the page's own style and script run, nothing is fetched, and no text can become markup.
constexpr std::string_view kPage = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; require-trusted-types-for 'script'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
<script type="application/json" id="page-data">{data}</script>
<script>{script}</script>
</body>
</html>
)";

// In JSON a '<' can only be within a string, where it might close the script element.
std::string safe_in_script(std::string_view json) {
  std::string out;
  for (const char c : json) {
    if (c == '<') {
      out += "\\u003c";
    } else {
      out += c;
    }
  }
  return out;
}

// Drops the exhibits for which there is no room.
void write_articles(Markup& out, const Report& report, std::vector<Exhibit>& exhibits) {
  std::size_t written = 0;
  while (written < exhibits.size() && out.str().size() < kArticleBytes) {
    write_article(out, report, exhibits[written++]);
  }
  exhibits.resize(written);
}

std::string html_of(const Report& report, const PageOptions& options) {
  std::vector<Exhibit> exhibits = exhibits_for_page(report);
  Markup body;
  write_answer(body, report, exhibits);
  body.open("main");
  body.element("noscript", {}, "The lattice of levels, timelines and witnesses need JavaScript.");
  write_articles(body, report, exhibits);
  body.close();
  write_footer(body, report);
  return fmt::format(kPage, fmt::arg("title", escaped(headline(report) + " · " + report.source)),
                     fmt::arg("style", kStyle.text), fmt::arg("style_hash", kStyle.sha256),
                     fmt::arg("script", kScript.text), fmt::arg("script_hash", kScript.sha256),
                     fmt::arg("body", body.str()),
                     fmt::arg("data", safe_in_script(page_data(report, exhibits, options))));
}

}  // namespace
}  // namespace isoproof::picture

std::string isoproof::to_html(const Report& report, const PageOptions& options) {
  return picture::html_of(report, options);
}
