// What the XML formats share.
#pragma once

#include <initializer_list>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "mepcheck/model/support/error.hpp"

namespace mepcheck {

/// Without any namespace prefix.
std::string_view element_name(pugi::xml_node node);
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name);
std::string required_attribute(pugi::xml_node node, const char* attribute);

class XmlFile {
 public:
  /// Refuses bad syntax, deep nesting, a root that is not `root_name`, and a second root.
  XmlFile(std::string_view text, std::string_view root_name);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  /// The one child of the root with this name.
  [[nodiscard]] pugi::xml_node only_child(std::string_view name) const;
  [[noreturn]] void refuse_at(pugi::xml_node node, const std::string& cause) const;

  /// Puts the line of `node` before any error. Counting lines is slow, so that waits for one.
  template <class Work>
  void at(pugi::xml_node node, Work work) const {
    try {
      work();
    } catch (const InputError& error) {
      refuse_at(node, error.what());
    }
  }

  /// Refuses an element with one of `names` that is not among `read`, since part of the graph would be lost with it.
  /// The inside of an element named `opaque` belongs to other programs.
  void require_all_read(std::initializer_list<std::string_view> names, std::vector<pugi::xml_node> read,
                        std::string_view opaque) const;

 private:
  std::string_view text_;
  pugi::xml_document document_;
};

}  // namespace mepcheck
