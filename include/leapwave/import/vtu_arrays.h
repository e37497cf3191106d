#pragma once

#include <leapwave/import/scanner.h>

#include <boost/property_tree/ptree_fwd.hpp>

namespace leapwave {

using XmlNode = boost::property_tree::ptree;

std::string xml_attribute(const XmlNode &node, const std::string &name);

class VtuArrays {
public:
  /// `appended` is what follows the underscore in the AppendedData element of the `vtk_file`.
  VtuArrays(const XmlNode &vtk_file, std::string_view appended, std::string_view file);

  /// Refuses an array that does not hold `n` values.
  std::vector<double> read(const XmlNode &array, long n) const;

private:
  class Bytes;

  std::vector<double> read_text(const XmlNode &array, long n) const;
  std::vector<double> header(Bytes &in, double n) const;
  std::string unpack(Bytes &in, std::size_t size) const;

  std::string_view appended;
  Scanner whole_file;
  bool is_big_endian, is_appended_raw;
  std::string header_type, compressor;
};

} // namespace leapwave
