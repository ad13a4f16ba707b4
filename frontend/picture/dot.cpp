#include <fmt/core.h>

#include "frontend/picture/drawing.h"
#include "frontend/picture/picture.h"

namespace isoproof::picture {
namespace {

// A quoted label of left-aligned lines. Graphviz expands both entities and backslashes in it.
std::string label(const std::vector<std::string>& lines) {
  std::string out = "\"";
  for (const std::string& line : lines) {
    for (const char c : escaped(line)) {
      if (c == '\\') out += '\\';
      out += c;
    }
    out += "\\l";
  }
  return out + '"';
}

std::string node_id(std::size_t cluster, std::size_t card) {
  return fmt::format("c{}_{}", cluster, card);
}

std::string node(const Card& card, const std::string& id) {
  std::vector<std::string> lines{card.note.empty() ? card.title
                                                   : card.title + " (" + card.note + ")"};
  for (const Card::Line& line : card.lines) {
    lines.push_back("  " + line.text);
    if (line.failing) lines.back() += fmt::format(" {}", kFailingNote);
  }
  return fmt::format("    {} [label={}{}];\n", id, label(lines),
                     card.committed ? "" : ", style=\"rounded,dashed\"");
}

std::string edge(const Arrow& arrow, std::size_t cluster) {
  return fmt::format("    {0} -> {1} [label={2}, color=\"{3}\", fontcolor=\"{3}\"{4}];\n",
                     node_id(cluster, arrow.from), node_id(cluster, arrow.to),
                     label({" " + arrow.label + " "}), style_of(arrow.kind).colour,
                     arrow.conditional ? ", style=dashed" : "");
}

std::string cluster_of(const Report& report, const Exhibit& exhibit, std::size_t cluster) {
  const Graph graph = graph_of(report, exhibit);
  std::vector<std::string> heading{exhibit.title(), exhibit.caption()};
  for (const LegendEntry& entry : graph.legend) heading.push_back("  A → B, " + entry.text);
  if (!graph.remark.empty()) heading.push_back(graph.remark);
  std::string out =
      fmt::format("  subgraph cluster_{} {{\n    label={};\n", cluster, label(heading));
  for (std::size_t i = 0; i < graph.cards.size(); ++i) {
    out += node(graph.cards[i], node_id(cluster, i));
  }
  for (const Arrow& arrow : graph.arrows) out += edge(arrow, cluster);
  if (!graph.rivals.empty()) {
    out += fmt::format(
        "    {} [label={}, style=\"rounded,filled\", color=\"{}\", fontcolor=\"{}\"];\n",
        node_id(cluster, graph.cards.size()), label(graph.rivals), kHeaderFill, kMutedInk);
  }
  return out + "  }\n";
}

std::string dot_of(const Report& report) {
  const Gallery gallery = gallery_of(report);
  std::string out = fmt::format(
      "digraph isoproof {{\n"
      "  graph [{0}, labeljust=l, color=\"{1}\"];\n"
      "  node [{0}, shape=box, style=rounded, margin=\"0.15,0.1\"];\n"
      "  edge [{0}];\n",
      "fontname=monospace, fontsize=11", kRule);
  for (std::size_t i = 0; i < gallery.exhibits.size(); ++i) {
    out += cluster_of(report, gallery.exhibits[i], i);
  }
  if (!gallery.remark.empty()) out += fmt::format("  label={};\n", label({gallery.remark}));
  return out + "}\n";
}

}  // namespace
}  // namespace isoproof::picture

std::string isoproof::to_dot(const Report& report) { return picture::dot_of(report); }
