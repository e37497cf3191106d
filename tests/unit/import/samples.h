#pragma once

#include <import/measure.h>
#include <leapwave/base/errors.h>
#include <leapwave/import/mesh_file.h>
#include <leapwave/input/text_file.h>

#include <gtest/gtest.h>

/// The meshes in tests/meshes, and ways to change them.
namespace leapwave {

inline const std::vector<std::string> text_plates{
    "plate-1.msh",   "plate-2.2.msh", "plate-4.1.msh", "plate-cae.inp", "plate-cubit.inp",
    "plate-ucd.inp", "plate-3.0.vtk", "plate-5.1.vtk", "plate.unv"};
/// Those that cannot be saved anew in another case or encoding.
inline const std::vector<std::string> binary_plates{
    "plate-2.2-binary.msh", "plate-4.1-binary.msh", "plate-binary.vtk", "plate-ascii.vtu",
    "plate-appended.vtu",   "plate-meshio.vtu",     "plate-raw.vtu",    "plate.exo",
    "plate-hdf5.exo"};

inline std::string sample(const std::string &name) {
  return read_bytes(LEAPWAVE_SOURCE_DIR "/tests/meshes/" + name);
}

/// With every `old`, of which there must be one.
inline std::string replaced(std::string text, const std::string &old, const std::string &with) {
  EXPECT_PRED_FORMAT2(testing::IsSubstring, old, text);
  for (auto at = text.find(old); at != text.npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

/// The file is called "mesh", with no extension to tell its format.
inline CoarseMesh parsed(const std::string &bytes, int dimension = 2) {
  return parse_mesh(bytes, "mesh", dimension);
}

inline testing::AssertionResult is_refused(const std::string &bytes, const std::string &words,
                                           int dimension = 2) {
  try {
    parsed(bytes, dimension);
  } catch (const InputError &error) {
    if (std::string_view(error.what()).find(words) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "the message is: " << error.what();
  }
  return testing::AssertionFailure() << "the mesh was accepted";
}

inline bool has_note(const CoarseMesh &mesh, const std::string &words) {
  return std::ranges::any_of(mesh.notes,
                             [&](const auto &note) { return note.find(words) != note.npos; });
}

} // namespace leapwave
