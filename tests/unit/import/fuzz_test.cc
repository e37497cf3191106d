#include <import/samples.h>
#include <leapwave/base/format.h>

#include <cstdlib>
#include <optional>
#include <random>

namespace leapwave {
namespace {

/// A refusal must be an InputError that names the file. Any other exception fails the test.
std::optional<CoarseMesh> unless_refused(const std::string &bytes, int dimension) {
  try {
    return parsed(bytes, dimension);
  } catch (const InputError &error) {
    EXPECT_TRUE(std::string_view(error.what()).starts_with("mesh")) << error.what();
    return std::nullopt;
  }
}

bool is_sound(const CoarseMesh &mesh) {
  const auto n_cells = static_cast<std::size_t>(mesh.n_cells());
  if (n_cells == 0 || mesh.materials.of_entity.size() != n_cells ||
      mesh.boundaries.of_entity.size() != n_cells * 2 * mesh.dimension ||
      std::ranges::min(mesh.materials.of_entity) < 0 || std::ranges::min(mesh.cell_vertices) < 0 ||
      std::ranges::max(mesh.cell_vertices) >= std::ssize(mesh.vertices))
    return false;
  const CellMap map = map_of(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (map.orientation(cell_nodes(mesh, cell)) != 1)
      return false;
  return true;
}

/// The start and the length of the stretch around `at` that holds none of the `ends`, and its end.
std::pair<std::size_t, std::size_t> around(const std::string &text, std::size_t at,
                                           const char *ends) {
  const std::size_t start = at == 0 ? 0 : text.find_last_of(ends, at - 1) + 1;
  return {start, std::min(text.find_first_of(ends, at), text.size() - 1) + 1 - start};
}

void mutate(std::string &text, std::mt19937 &random) {
  static const std::vector<std::string> words{"0",
                                              "-1",
                                              "1",
                                              "2",
                                              "3",
                                              "4",
                                              "8",
                                              "12",
                                              "27",
                                              "2147483648",
                                              "9223372036854775807",
                                              "1e308",
                                              "nan",
                                              ",",
                                              "\"",
                                              "*",
                                              "\n",
                                              "-1",
                                              ".",
                                              "1e-320",
                                              "-9223372036854775808"};
  if (text.empty())
    return;
  const auto place = [&] { return random() % text.size(); };
  const auto [word, word_length] = around(text, place(), " ,=\n");
  const auto [line, line_length] = around(text, place(), "\n");
  switch (random() % 8) {
  case 0:
    text[place()] = static_cast<char>(random());
    break;
  case 1:
    text.erase(line, line_length);
    break;
  case 2:
    text.insert(around(text, place(), "\n").first, text.substr(line, line_length));
    break;
  case 3:
    text.erase(word, word_length);
    break;
  case 4:
    text.resize(place());
    break;
  case 5: {
    const auto [other, other_length] = around(text, place(), " ,=\n");
    text.replace(word, word_length - 1, text.substr(other, other_length - 1));
    break;
  }
  default:
    text.replace(word, word_length - 1, words[random() % words.size()]);
  }
}

/// LEAPWAVE_FUZZ_SCALE multiplies the number of cases.
void fuzz(const std::string &name, int dimension) {
  const char *scale = std::getenv("LEAPWAVE_FUZZ_SCALE");
  // A Gmsh or Exodus file takes a process of its own.
  const long n_cases = (name.ends_with(".msh")   ? 40
                        : name.ends_with(".exo") ? 100
                                                 : 1000) *
                       (scale ? std::atol(scale) : 1);
  const std::string original = sample(name);
  ASSERT_TRUE(is_sound(parsed(original, dimension)));
  for (long seed = 0; seed < n_cases; ++seed) {
    SCOPED_TRACE(concat(name, ", seed ", seed));
    std::mt19937 random(seed);
    std::string text = original;
    for (long n = 0; n <= seed % 3; ++n)
      mutate(text, random);
    const auto mesh = unless_refused(text, dimension);
    ASSERT_TRUE(!mesh || is_sound(*mesh));
  }
}

TEST(MeshFuzz, DamagedFilesGiveASoundMeshOrARefusal) {
  for (const auto &names : {text_plates, binary_plates})
    for (const std::string &name : names)
      fuzz(name, 2);
  fuzz("plate-dealii.vtu", 2);
  fuzz("block.inp", 3);
}

/// Abaqus and UNV files do not count their elements, so that a lost one cannot be noticed.
TEST(MeshFuzz, ALostOrDoubledLineIsNeverMisread) {
  for (const char *name : {"plate-2.2.msh", "plate-4.1.msh", "plate-ucd.inp", "plate-3.0.vtk",
                           "plate-5.1.vtk", "plate-1.msh", "plate-ascii.vtu"}) {
    const std::string text = sample(name);
    for (std::size_t start = 0; start < text.size(); start = text.find('\n', start) + 1) {
      const std::string line = text.substr(start, around(text, start, "\n").second);
      for (const std::string &changed :
           {std::string(text).erase(start, line.size()), std::string(text).insert(start, line)})
        if (const auto mesh = unless_refused(changed, 2)) {
          EXPECT_NEAR(volume(*mesh), 3, 1e-9) << name << ": " << line;
        }
    }
  }
}

TEST(MeshFuzz, AFileThatIsCutOffIsNeverMisread) {
  for (const char *name :
       {"plate-2.2.msh", "plate-4.1.msh", "plate-2.2-binary.msh", "plate-4.1-binary.msh",
        "plate-ucd.inp", "plate-3.0.vtk", "plate-5.1.vtk", "plate-binary.vtk", "plate.unv",
        "plate-1.msh", "plate-ascii.vtu", "plate-appended.vtu", "plate-meshio.vtu", "plate-raw.vtu",
        "plate.exo"}) {
    const std::string bytes = sample(name);
    // Each try of an Exodus file takes a process.
    const std::size_t step = bytes.starts_with("CDF") ? 7 : 1;
    for (std::size_t length = 0; length < bytes.size(); length += step)
      if (const auto mesh = unless_refused(bytes.substr(0, length), 2)) {
        EXPECT_NEAR(volume(*mesh), 3, 1e-9) << name << ", " << length << " bytes";
      }
  }
}

} // namespace
} // namespace leapwave
