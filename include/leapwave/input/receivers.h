#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

/// Reads a table of points with optional names, or SPECFEM's STATIONS file. `surface` is the
/// height of the mesh's top, if that is known to be flat.
std::vector<Receiver> read_receiver_table(const std::filesystem::path &file, int dimension,
                                          std::vector<std::string> &warnings,
                                          std::optional<double> surface = {});

/// Calls the n-th receiver "Rn" if it has no name. Throws an InputError if two share a name.
void name_receivers(std::vector<Receiver> &receivers, const std::string &origin);

} // namespace leapwave
