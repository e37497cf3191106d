#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// Returns "x" for "X (m)", "x_km" and "1:x", and "vp" for "v_p" and "P-wave speed".
std::string title_of(std::string_view cell);

std::optional<int> direction_of(const std::string &title);

bool is_numbered(std::string_view line);

/// Returns "x y" for "Columns: x y" and for "Model A, fields = [x y]".
std::optional<std::string_view> after_label(std::string_view line);

/// A unit in brackets stays with the word before it.
std::vector<std::string> cells_of(std::string_view line, char separator);

/// Splits at any punctuation, and drops numbers.
std::vector<std::string> words_of(std::string_view line);

} // namespace leapwave
