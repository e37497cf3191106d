#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>

namespace leapwave {

inline constexpr std::uintmax_t any_size = std::numeric_limits<std::uintmax_t>::max();

/// Throws an InputError if the file cannot be read or, before reading it, if it is too large.
std::string read_bytes(const std::filesystem::path &file, std::uintmax_t max_bytes = any_size);

/// Returns UTF-8 in which every line ends in '\n'. Takes UTF-8, UTF-16, UTF-32 with a byte-order
/// mark, and Windows-1252. Throws an InputError for binary data.
std::string decode_text(std::string bytes, const std::string &name_for_messages);

std::string read_text(const std::filesystem::path &file, std::uintmax_t max_bytes = any_size);

} // namespace leapwave
