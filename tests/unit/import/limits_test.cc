#include <import/geometry_section.h>
#include <import/samples.h>

namespace leapwave {
namespace {

std::string repeated(const std::string &text, int n) {
  std::string result;
  for (int i = 0; i < n; ++i)
    result += text;
  return result;
}

class MeshSize : public SharedScratch {
protected:
  /// Of a file that goes on with zeros up to 3 GB, which take no room on the disk.
  std::string refusal(const std::string &start, double memory = INFINITY) const {
    put("mesh", start);
    resize_file(directory / "mesh", 3'000'000'000);
    return message_of<InputError>(
        [&] { read_mesh_file(directory / "mesh", 2, MeshLimits(memory)); });
  }
};

TEST_F(MeshSize, ACountPastTheLimitIsRefusedUnread) {
  const std::string blank_lines(2 << 20, '\n'), vtk = "# vtk DataFile Version 3.0\nt\n";
  const std::array<std::uint64_t, 2> counts{1, 30'000'000};
  for (const std::string &start : std::vector<std::string>{
           "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n30000000\n",
           "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Elements\n1 30000000 1 30000000\n",
           "$MeshFormat\n4.1 1 8\n$EndMeshFormat\n$Elements\n" +
               std::string(reinterpret_cast<const char *>(counts.data()), sizeof(counts)),
           "$NOD\n0\n$ENDNOD\n$ELM\n30000000\n", "# UCD\n9 30000000 0 0 0\n",
           vtk + "ASCII\nCELLS 30000001 1\n", vtk + "BINARY\nCELLS 30000001 1\n",
           "<VTKFile>\n<Piece NumberOfPoints=\"9\" NumberOfCells=\"30000000\">\n"})
    EXPECT_MENTIONS(refusal(start + blank_lines), "30000000 elements, and the limit is 20000000");
  EXPECT_MENTIONS(refusal(vtk + "BINARY\nPOINTS 200000000 float\n"), "200000000 nodes");
}

TEST_F(MeshSize, ALargeFileThatIsNoMeshIsRefusedUnread) {
  EXPECT_MENTIONS(refusal(""), "is not a text file");
  EXPECT_MENTIONS(refusal(repeated("x, y, z\n", 200'000)), "as no mesh format does");
  EXPECT_MENTIONS(refusal(repeated("** Abaqus\n", 200'000)), "is not a text file");
}

TEST_F(MeshSize, MemoryLowersTheLimits) {
  EXPECT_MENTIONS(refusal("", 4e9), "3000000000 bytes, and the limit is 2000000000, since");
  const auto small = [&](const std::string &text) {
    put("mesh", text);
    return message_of<InputError>([&] { read_mesh_file(directory / "mesh", 2, MeshLimits(1e7)); });
  };
  EXPECT_MENTIONS(small("*Element, type=CPS4\n" + repeated("1,1,2,3,4\n", 200'000)),
                  "10001 elements, and the limit is 10000");
  EXPECT_MENTIONS(small("-1\n2412\n" + repeated("1 44 2 1 7 4\n1 2 3 4\n", 100'000)),
                  "10001 elements");
  for (const char *name : {"plate.unv", "plate.exo", "plate-meshio.vtu"})
    EXPECT_MENTIONS(
        message_of<InputError>([&] { parse_mesh(sample(name), "mesh", 2, MeshLimits(3000)); }),
        "the limit is 3, since each rank");
  EXPECT_MENTIONS(message_of<InputError>([] {
                    make_coarse_mesh(default_parameters({"Geometry/Cells=1001"}).for_import(), 1e9);
                  }),
                  "has 1 GB of memory");
}

TEST(GeneratorSize, EveryWayToAskForTooManyCellsIsRefused) {
  const std::string steps = repeated("1, ", 199) + "1";
  for (const auto &[name, arguments] : std::vector<std::pair<std::string, std::string>>{
           {"subdivided_hyper_rectangle",
            concat(steps, ";", steps, ";", steps, " : 0, 0, 0 : 200, 200, 200")},
           {"subdivided_cylinder", "1000000"},
           {"torus", "2 : 1 : 1000000"},
           {"hyper_cube_with_cylindrical_hole", "0.25 : 0.5 : 1 : 1000000"},
           {"channel_with_cylinder", "0.03 : 1000000"},
           {"concentric_hyper_shells", "0, 0, 0 : 1 : 2 : 1000000"}})
    EXPECT_MENTIONS(
        refusal_of(3, {"Shape=generator", "Generator=" + name, "Generator arguments=" + arguments}),
        "more than 2000000 coarse cells");
}

} // namespace
} // namespace leapwave
