#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

std::vector<Receiver> read_receiver_table(const std::filesystem::path &file, int dimension,
                                          std::vector<std::string> &warnings);

/// Calls the n-th receiver "Rn" if it has no name. Throws an InputError if two share a name.
void name_receivers(std::vector<Receiver> &receivers, const std::string &origin);

} // namespace leapwave
