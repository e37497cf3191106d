#include <leapwave/input/column.h>

#include <leapwave/base/format.h>

#include <algorithm>

namespace leapwave {

bool Column::has_title(const std::string &title) const {
  return std::ranges::count(titles, title) > 0;
}

Columns coordinate_columns(int dimension) {
  constexpr auto role = Column::Role::coordinate;
  Columns columns{
      {{"x", "east", "easting"}, role}, {{"y", "north", "northing"}, role}, {{"z"}, role}};
  columns.resize(dimension);
  return columns;
}

std::string list_of_columns(const Columns &columns) {
  std::string list;
  for (const Column &column : columns)
    if (column.role != Column::Role::titled_value)
      list += concat(list.empty() ? "" : ", ", column.is_required() ? "" : "optionally ",
                     column.titles[0]);
  return list;
}

} // namespace leapwave
