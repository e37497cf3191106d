#include <leapwave/base/format.h>
#include <leapwave/output/text.h>
#include <leapwave/output/vtu.h>

#include <bit>
#include <limits>

namespace leapwave::output {
namespace {

static_assert(std::endian::native == std::endian::little);

/// VTK 9 swapped two edges of the Lagrange hexahedron. It converts files of version 1.0, so that
/// version with the old order suits old and new readers.
constexpr const char *file_attributes =
    R"(version="1.0" byte_order="LittleEndian" header_type="UInt64")";

std::uint8_t vtk_cell_type(int dimension, int degree) {
  constexpr std::array<std::uint8_t, 3> linear{3, 9, 12}, lagrange{68, 70, 72};
  return (degree == 1 ? linear : lagrange).at(dimension - 1);
}

using Fill = std::function<void(std::size_t, double *)>;

struct PointArray {
  const char *name;
  int width;
  const Fill &fill;
  bool depends_on_time;

  std::string attributes() const {
    return concat(R"(type="Float64" Name=")", name, '"',
                  width > 1 ? concat(" NumberOfComponents=\"", width, '"') : "");
  }
};

std::vector<PointArray> point_arrays(const Snapshot &snapshot) {
  if (!snapshot.shear_speed)
    return {{"c", 1, snapshot.wave_speed, false},
            {"u", 1, snapshot.displacement, true},
            {"v", 1, snapshot.velocity, true}};
  return {{"c", 1, snapshot.wave_speed, false},
          {"shear_speed", 1, snapshot.shear_speed, false},
          {"u", 3, snapshot.displacement, true},
          {"v", 3, snapshot.velocity, true},
          {"divergence", 1, snapshot.divergence, true},
          {"curl", snapshot.dimension == 2 ? 1 : 3, snapshot.curl, true}};
}

const char *active_arrays(const Snapshot &snapshot) {
  return snapshot.shear_speed ? R"(Vectors="u")" : R"(Scalars="u")";
}

class Arrays {
public:
  Arrays(File &file, const Snapshot &snapshot)
      : file(file), snapshot(snapshot), order(vtk_node_order(snapshot.dimension, snapshot.degree)) {
  }

  std::size_t n_points() const { return snapshot.n_cells * order.size(); }

  void add_mesh() {
    file.append("<Points>\n");
    add<Point>(R"(type="Float64" Name="Points" NumberOfComponents="3")", order.size(),
               snapshot.points);
    file.append("</Points>\n<Cells>\n");
    if (n_points() <= static_cast<std::size_t>(std::numeric_limits<std::int32_t>::max()))
      add_connectivity<std::int32_t>("Int32");
    else
      add_connectivity<std::int64_t>("Int64");
    const std::uint8_t type = vtk_cell_type(snapshot.dimension, snapshot.degree);
    add<std::uint8_t>(R"(type="UInt8" Name="types")", 1,
                      [&](std::size_t, std::uint8_t *out) { *out = type; });
    file.append(concat("</Cells>\n<PointData ", active_arrays(snapshot), ">\n"));
    add_point_arrays(false);
  }

  void add_solution() {
    add_point_arrays(true);
    file.append("</PointData>\n<CellData>\n");
    add_levels("refinement_level", snapshot.refinement_level);
    add_levels("time_level", snapshot.time_level);
    if (snapshot.indicator)
      add_reals(R"(type="Float64" Name="indicator")", 1,
                [&](std::size_t cell, double *out) { *out = snapshot.indicator(cell); });
    file.append("</CellData>\n");
  }

  bool all_finite = true;

private:
  template <typename Value, typename CellFiller>
  void add(const std::string &attributes, std::size_t n_per_cell, const CellFiller &fill) {
    file.append(concat("<DataArray ", attributes, " format=\"binary\">"));
    append_vtk_array(file, snapshot.n_cells, n_per_cell * sizeof(Value),
                     [&](std::size_t first, std::size_t count, void *bytes) {
                       for (std::size_t i = 0; i < count; ++i)
                         fill(first + i, static_cast<Value *>(bytes) + i * n_per_cell);
                     });
    file.append("</DataArray>\n");
  }

  void add_point_arrays(bool in_time) {
    for (const PointArray &array : point_arrays(snapshot))
      if (array.depends_on_time == in_time)
        add_reals(array.attributes(), array.width * order.size(), array.fill);
  }

  void add_reals(const std::string &attributes, std::size_t n_per_cell, const Fill &fill) {
    add<double>(attributes, n_per_cell, [&](std::size_t cell, double *out) {
      fill(cell, out);
      all_finite &=
          std::all_of(out, out + n_per_cell, [](double value) { return std::isfinite(value); });
    });
  }

  void add_levels(const char *name, const std::function<int(std::size_t)> &level) {
    add<std::int32_t>(concat(R"(type="Int32" Name=")", name, '"'), 1,
                      [&](std::size_t cell, std::int32_t *out) { *out = level(cell); });
  }

  template <typename Index>
  void add_connectivity(const char *type) {
    add<Index>(concat("type=\"", type, R"(" Name="connectivity")"), order.size(),
               [&](std::size_t cell, Index *out) {
                 for (const int place : order)
                   *out++ = static_cast<Index>(cell * order.size() + place);
               });
    add<Index>(concat("type=\"", type, R"(" Name="offsets")"), 1,
               [&](std::size_t cell, Index *out) {
                 *out = static_cast<Index>((cell + 1) * order.size());
               });
  }

  File &file;
  const Snapshot &snapshot;
  std::vector<int> order;
};

} // namespace

std::vector<int> vtk_node_order(int dimension, int degree) {
  // VTK lists vertices, edges, faces and interior. In each direction a part lies at the low end
  // (0), the high end (1) or between (-). Lower dimensions take the parts at 0 in the others.
  static constexpr std::array<std::string_view, 27> parts{
      "000", "100", "110", "010", "001", "101", "111", "011", "-00",
      "1-0", "-10", "0-0", "-01", "1-1", "-11", "0-1", "00-", "10-",
      "01-", "11-", "0--", "1--", "-0-", "-1-", "--0", "--1", "---"};
  std::vector<int> order;
  for (const std::string_view part : parts) {
    if (part.find_first_not_of('0', dimension) != std::string_view::npos)
      continue;
    const auto first = [&](int d) { return part[d] == '0' ? 0 : part[d] == '1' ? degree : 1; };
    const auto last = [&](int d) { return part[d] == '-' ? degree - 1 : first(d); };
    for (int k = first(2); k <= last(2); ++k)
      for (int j = first(1); j <= last(1); ++j)
        for (int i = first(0); i <= last(0); ++i)
          order.push_back(i + (degree + 1) * (j + (degree + 1) * k));
  }
  return order;
}

bool VtuWriter::write(const std::filesystem::path &path, const Snapshot &snapshot) try {
  File file(partial_path(path), File::Mode::create);
  Arrays arrays(file, snapshot);
  file.append(concat(vtk_opening, "<VTKFile type=\"UnstructuredGrid\" ", file_attributes,
                     " compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n<FieldData>\n",
                     R"(<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" )",
                     "format=\"ascii\">", exact(snapshot.time), "</DataArray>\n</FieldData>\n",
                     "<Piece NumberOfPoints=\"", arrays.n_points(), "\" NumberOfCells=\"",
                     snapshot.n_cells, "\">\n"));
  const std::uint64_t begin = file.size();
  constexpr std::uint64_t chunk = 1 << 17;
  if (last && last->mesh_number == snapshot.mesh_number)
    for (std::uint64_t offset = last->begin; offset < last->end; offset += chunk)
      file.append(last->file.read(offset, std::min(chunk, last->end - offset)));
  else
    arrays.add_mesh();
  const std::uint64_t end = file.size();
  arrays.add_solution();
  file.append("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
  commit_partial(path);
  last = MeshText{std::move(file), snapshot.mesh_number, begin, end};
  return arrays.all_finite;
} catch (...) {
  discard_partial(path);
  throw;
}

std::string pvtu_text(const std::vector<std::string> &pieces, const Snapshot &snapshot,
                      bool has_indicator) {
  std::string of_points;
  for (const PointArray &array : point_arrays(snapshot))
    of_points += concat("<PDataArray ", array.attributes(), "/>\n");
  const auto array = [](const char *type, const char *name) {
    return concat("<PDataArray type=\"", type, "\" Name=\"", name, "\"/>\n");
  };
  std::string text = concat(
      vtk_opening, "<VTKFile type=\"PUnstructuredGrid\" ", file_attributes, ">\n",
      "<PUnstructuredGrid GhostLevel=\"0\">\n<PPoints>\n",
      "<PDataArray type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"/>\n</PPoints>\n",
      "<PPointData ", active_arrays(snapshot), ">\n", of_points, "</PPointData>\n<PCellData>\n",
      array("Int32", "refinement_level"), array("Int32", "time_level"),
      has_indicator ? array("Float64", "indicator") : "", "</PCellData>\n");
  for (const std::string &piece : pieces)
    text += concat("<Piece Source=\"", piece, "\"/>\n");
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

} // namespace leapwave::output
