// A simulation of Cooja. Its radio medium decides who hears whom: those within a range, or those on a list of edges.
#include "mepcheck/model/graph/readers/formats.hpp"
#include "mepcheck/model/graph/readers/link_sieve.hpp"
#include "mepcheck/model/graph/readers/range.hpp"
#include "mepcheck/model/graph/readers/xml.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

std::string text_in(pugi::xml_node element) { return std::string(trimmed(element.text().get())); }

/// Later versions of Cooja put each mote inside its type.
std::vector<pugi::xml_node> motes_of(pugi::xml_node simulation) {
  std::vector<pugi::xml_node> motes = children_named(simulation, "mote");
  for (const pugi::xml_node type : children_named(simulation, "motetype")) {
    for (const pugi::xml_node mote : children_named(type, "mote")) motes.push_back(mote);
  }
  return motes;
}

/// The settings of the interface whose Java class ends in `name`.
pugi::xml_node interface_of(pugi::xml_node mote, std::string_view name) {
  for (const pugi::xml_node config : children_named(mote, "interface_config")) {
    if (text_in(config).ends_with(name)) return config;
  }
  refuse("this mote has no {}", name);
}

std::string mote_id(pugi::xml_node mote) {
  std::string id = text_in(interface_of(mote, "ID").child("id"));
  if (id.empty()) refuse("this mote has no <id>");
  return id;
}

/// As `<x>1</x>`, or in later versions as `<pos x="1"/>`.
std::vector<std::string> mote_position(pugi::xml_node mote) {
  const pugi::xml_node config = interface_of(mote, "Position");
  std::vector<std::string> coordinates;
  for (const char* axis : {"x", "y", "z"}) {
    coordinates.emplace_back(config.child("pos").attribute(axis).as_string(text_in(config.child(axis)).c_str()));
  }
  if (coordinates.back().empty()) coordinates.back() = "0";
  return coordinates;
}

void read_medium_edges(const XmlFile& file, pugi::xml_node medium, const GraphOptions& options, GraphBuilder& builder) {
  LinkSieve sieve(options);
  for (const pugi::xml_node edge : children_named(medium, "edge")) {
    file.at(edge, [&] {
      const std::string from = text_in(edge.child("source"));
      const std::string to = text_in(edge.child("dest").child("radio"));
      std::vector<LinkAttribute> attributes{{"source", from}, {"target", to}};
      for (const pugi::xml_node value : edge.child("dest")) attributes.push_back({value.name(), value.text().get()});
      if (sieve.keeps(attributes)) builder.link(from, to);
    });
  }
  builder.expect_both_ways();
  builder.reading().details.emplace_back("the edges of its radio medium");
  sieve.report(builder);
}

}  // namespace

LoadedGraph cooja_graph(const GraphSource& source) {
  const XmlFile file(source.text, "simconf");
  const pugi::xml_node simulation = file.only_child("simulation");
  const std::vector<pugi::xml_node> motes = motes_of(simulation);
  file.require_all_read({"mote"}, motes, "plugin");
  GraphBuilder builder;
  for (const pugi::xml_node mote : motes) file.at(mote, [&] { builder.declare(mote_id(mote)); });

  const pugi::xml_node medium = simulation.child("radiomedium");
  const std::string model = text_in(medium);
  std::string range = source.options.range;
  if (range.empty() && model.ends_with("DirectedGraphMedium")) {
    read_medium_edges(file, medium, source.options, builder);
    return builder.finish();
  }
  if (!source.options.where.empty()) refuse("--where: links that come from a range have no attributes; leave it out");
  if (range.empty() && model.find("UDGM") != std::string::npos) range = text_in(medium.child("transmitting_range"));
  if (range.empty()) refuse("the radio medium {} has no fixed range; give one with --range", cited(model));
  Places places(range, source.options.range.empty() ? "<transmitting_range>" : "--range", false);
  for (const pugi::xml_node mote : motes) file.at(mote, [&] { places.add(mote_position(mote)); });
  places.link_within_range(builder);
  return builder.finish();
}

}  // namespace mepcheck
