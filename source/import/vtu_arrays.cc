#include <leapwave/import/vtu_arrays.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/mesh_limits.h>
#include <leapwave/import/vtk_grid.h>

#include <boost/beast/core/detail/base64.hpp>
#include <boost/property_tree/ptree.hpp>
#include <zlib.h>

#include <cctype>

namespace leapwave {
namespace {

/// No data shrinks further under zlib.
constexpr double best_compression = 1032;

std::string name_of(const XmlNode &array) {
  const std::string name = xml_attribute(array, "Name");
  return name.empty() ? "the array of points" : "the array " + in_quotes(name);
}

} // namespace

class VtuArrays::Bytes {
public:
  Bytes(std::string_view data, bool is_raw, std::string name, const Scanner &place)
      : data(data), is_raw(is_raw), name(std::move(name)), place(place) {}

  std::string take(double count) {
    if (count > static_cast<double>(data.size() + decoded.size()))
      refuse("ends early");
    const auto n = static_cast<std::size_t>(count);
    if (is_raw) {
      decoded = data.substr(0, n);
      data.remove_prefix(n);
    }
    while (decoded.size() < n)
      decode_group();
    std::string taken = decoded.substr(0, n);
    decoded.erase(0, n);
    return taken;
  }

  [[noreturn]] void refuse(const std::string &problem) const {
    place.refuse(
        concat(name, " ", problem, ". The file is cut off or damaged: export the mesh again."));
  }

private:
  /// It takes four letters at a time, because a header may be encoded and padded on its own.
  void decode_group() {
    std::array<char, 4> letters{}, bytes{};
    for (std::size_t n = 0; n < letters.size(); data.remove_prefix(1)) {
      if (data.empty())
        refuse("ends early");
      if (std::isspace(static_cast<unsigned char>(data.front())) == 0)
        letters[n++] = data.front();
    }
    const auto [n_bytes, n_letters] =
        boost::beast::detail::base64::decode(bytes.data(), letters.data(), letters.size());
    if (n_letters < letters.size() && letters[n_letters] != '=')
      refuse("is not valid base64");
    decoded.append(bytes.data(), n_bytes);
  }

  std::string_view data;
  bool is_raw;
  std::string name, decoded;
  const Scanner &place;
};

std::string xml_attribute(const XmlNode &node, const std::string &name) {
  return std::string(trimmed(node.get("<xmlattr>." + name, "")));
}

VtuArrays::VtuArrays(const XmlNode &vtk_file, std::string_view appended, std::string_view file)
    : appended(appended), whole_file("", file, 0),
      is_big_endian(xml_attribute(vtk_file, "byte_order") == "BigEndian"),
      is_appended_raw(vtk_file.get("AppendedData.<xmlattr>.encoding", "") == "raw"),
      header_type(xml_attribute(vtk_file, "header_type") == "UInt64" ? "uint64" : "uint32"),
      compressor(xml_attribute(vtk_file, "compressor")) {}

std::vector<double> VtuArrays::read_text(const XmlNode &array, long n) const {
  std::vector<double> values;
  for (Scanner in = whole_file.on(array.data()); in.has_more();)
    values.push_back(in.real(values.empty() ? "a number of " + name_of(array) : "a number"));
  if (std::ssize(values) != n)
    whole_file.refuse(concat(name_of(array), " has ", values.size(), " values and should have ", n,
                             ". Export the mesh again."));
  return values;
}

std::vector<double> VtuArrays::header(Bytes &in, double n) const {
  const VtkNumberType type(header_type);
  return type.decode(in.take(n * static_cast<double>(type.size)), is_big_endian);
}

std::string VtuArrays::unpack(Bytes &in, std::size_t size) const {
  if (compressor != "vtkZLibDataCompressor")
    whole_file.refuse(concat("the compressor ", in_quotes(compressor), " is not supported. Save ",
                             "the mesh with zlib or without compression."));
  const double n_blocks = header(in, 1)[0];
  header(in, 2); // zlib finds the sizes of the blocks itself.
  std::string bytes;
  for (const double packed_size : header(in, n_blocks)) {
    const std::string packed = in.take(packed_size);
    const std::size_t start = bytes.size();
    auto n = static_cast<uLongf>(
        std::min(static_cast<double>(size - start), best_compression * packed_size));
    // A string would fill all the room with zeros for each block.
    const std::unique_ptr<Bytef[]> block(new Bytef[n + 1]);
    if (::uncompress(block.get(), &n, reinterpret_cast<const Bytef *>(packed.data()),
                     packed.size()) != Z_OK)
      in.refuse("cannot be unpacked to its size");
    bytes.append(reinterpret_cast<const char *>(block.get()), n);
  }
  return bytes;
}

std::vector<double> VtuArrays::read(const XmlNode &array, long n) const {
  const std::string format = xml_attribute(array, "format"),
                    type_name = xml_attribute(array, "type");
  if (format != "binary" && format != "appended")
    return read_text(array, n);
  if (n == 0)
    return {};
  const VtkNumberType type(normal_name(type_name));
  if (type.size == 0)
    whole_file.refuse(concat(name_of(array), " is of type ", in_quotes(type_name),
                             ", which holds no numbers. Export the mesh again."));
  if (n < 0 || n > max_mesh_bytes / static_cast<long>(sizeof(double)))
    whole_file.refuse(concat(name_of(array), " would have ", n, " values, more than a mesh file ",
                             "may hold. Use a mesh of fewer cells, and Global refinements."));

  std::string_view data = array.data();
  if (format == "appended") {
    const long offset = to_integer(xml_attribute(array, "offset")).value_or(-1);
    data = offset < 0 || offset > std::ssize(appended) ? "" : appended.substr(offset);
  }
  Bytes in(data, format == "appended" && is_appended_raw, name_of(array), whole_file);
  const std::size_t size = n * type.size;
  const std::string bytes = compressor.empty() ? in.take(header(in, 1)[0]) : unpack(in, size);
  if (bytes.size() != size)
    in.refuse(concat("has ", bytes.size(), " bytes and should have ", size));
  return type.decode(bytes, is_big_endian);
}

} // namespace leapwave
