#pragma once

#include <import/samples.h>
#include <leapwave/import/child_process.h>

#include <gmsh.h>

#include <fstream>

namespace leapwave {

/// What Gmsh writes for tests/meshes/sector.geo. `partition` picks one of several files, as "_2". A
/// child process keeps its state out of ours.
inline std::string exported(int dimension, int n_recombined, const std::string &options,
                            const std::string &extension, const std::string &partition = "") {
  std::string folder = std::filesystem::temp_directory_path() / "leapwave-XXXXXX";
  EXPECT_NE(::mkdtemp(folder.data()), nullptr);
  const std::string script = folder + "/sector.geo", mesh = folder + "/sector." + extension;
  std::ofstream(script) << "dimension = " << dimension << "; n_recombined = " << n_recombined
                        << ";\n"
                        << sample("sector.geo") << options << "\n";
  const auto write = [&] {
    gmsh::initialize(0, nullptr, false);
    // Gmsh 4.13 reports an error for prisms of order 3 or more, though it meshes them rightly.
    gmsh::option::setNumber("General.AbortOnError", 0);
    gmsh::open(script);
    gmsh::model::mesh::generate(dimension);
    double n_partitions = 0;
    gmsh::option::getNumber("Mesh.NbPartitions", n_partitions);
    if (n_partitions > 1)
      gmsh::model::mesh::partition(static_cast<int>(n_partitions));
    gmsh::write(mesh);
    return read_bytes(folder + "/sector" + partition + "." + extension);
  };
  std::string bytes = run_in_child_process(write, {std::size_t{1} << 32, 600}).value_or("");
  std::filesystem::remove_all(folder);
  return bytes;
}

} // namespace leapwave
