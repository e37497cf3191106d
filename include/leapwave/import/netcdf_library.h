#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace leapwave {

/// What the NetCDF library finds in a file.
struct NetcdfFile {
  struct Variable {
    /// With the last index running fastest.
    std::vector<double> numbers;
    /// The rows of a variable of characters.
    std::vector<std::string> texts;
    /// Those that are text.
    std::map<std::string, std::string> attributes;

    template <typename Archive>
    void serialize(Archive &archive, unsigned int) {
      archive &numbers &texts &attributes;
    }
  };

  /// Why the file could not be read; empty if it could.
  std::string error;
  std::map<std::string, long> dimensions;
  std::map<std::string, Variable> variables;

  template <typename Archive>
  void serialize(Archive &archive, unsigned int) {
    archive &error &dimensions &variables;
  }
};

/// Reads the dimensions, and the variables whose names are `wanted`.
NetcdfFile load_netcdf(std::string_view bytes,
                       const std::function<bool(const std::string &)> &wanted);

} // namespace leapwave
