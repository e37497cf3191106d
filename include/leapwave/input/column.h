#pragma once

#include <string>
#include <vector>

namespace leapwave {

/// Without a header, a table's columns stand in the order of their list.
struct Column {
  enum class Role {
    coordinate,
    value,
    optional_value,
    /// This column counts only where a header names it.
    titled_value,
    /// A name is optional text, and may stand anywhere.
    name
  };

  /// A header may use any of these lower-case words. Messages use the first.
  std::vector<std::string> titles;
  Role role = Role::value;

  bool is_required() const { return role == Role::coordinate || role == Role::value; }
  bool has_title(const std::string &title) const;
};

using Columns = std::vector<Column>;

Columns coordinate_columns(int dimension);

std::string list_of_columns(const Columns &columns);

} // namespace leapwave
