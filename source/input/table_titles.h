#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// The word by which a header's cell names its column: "x" for "X (m)", "x_km" and "1:x", and "vp"
/// for "v_p" and "P-wave speed".
std::string title_of(std::string_view cell);

/// The direction, 0 to 2, that a title such as "z", "lat" or "depth" speaks of.
std::optional<int> direction_of(const std::string &title);

/// Whether the line opens as "3." or "Column 3:" do.
bool is_numbered(std::string_view line);

/// The list that a word announces: "x y" in "Columns: x y" and in "Model A, fields = [x y]".
std::optional<std::string_view> after_label(std::string_view line);

/// The cells of a header. A unit in brackets stays with the word before it.
std::vector<std::string> cells_of(std::string_view line, char separator);

/// The same for any punctuation between them, and without numbers.
std::vector<std::string> words_of(std::string_view line);

} // namespace leapwave
