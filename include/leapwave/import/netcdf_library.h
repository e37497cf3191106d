#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace leapwave {

struct NetcdfFile {
  struct Variable {
    /// The last index runs fastest.
    std::vector<double> numbers;
    /// A variable of characters has a text for each row.
    std::vector<std::string> texts;
    std::map<std::string, std::string> attributes;

    template <typename Archive>
    void serialize(Archive &archive, unsigned int) {
      archive &numbers &texts &attributes;
    }
  };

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
