#pragma once

#include <string>
#include <vector>

namespace leapwave {

/// A column that a table may have. Without a header, they stand in the order they are listed in.
struct Column {
  enum class Role {
    coordinate,
    value,
    optional_value,
    /// Counts only where a header names it.
    titled_value,
    /// Optional text, which may stand anywhere.
    name
  };

  /// The words by which a header may name it, in lower case. Messages use the first.
  std::vector<std::string> titles;
  Role role = Role::value;

  bool is_required() const { return role == Role::coordinate || role == Role::value; }
  bool has_title(const std::string &title) const;
};

using Columns = std::vector<Column>;

/// x, y and z, as far as they exist.
Columns coordinate_columns(int dimension);

/// "x, y, speed, optionally density", for messages.
std::string list_of_columns(const Columns &columns);

} // namespace leapwave
