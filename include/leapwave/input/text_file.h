#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>

namespace leapwave {

inline constexpr std::uintmax_t any_size = std::numeric_limits<std::uintmax_t>::max();

/// Throws an InputError if the file cannot be read or, before reading it, if it is too large.
std::string read_bytes(const std::filesystem::path &file, std::uintmax_t max_bytes = any_size);

/// Text as any editor saves it, turned into UTF-8 in which every line ends in '\n'. Takes UTF-8,
/// UTF-16 with or without a byte-order mark, UTF-32 with one, and Windows-1252 (hence Latin-1).
/// Throws an InputError for binary data.
std::string decode_text(std::string bytes, const std::string &name_for_messages);

std::string read_text(const std::filesystem::path &file, std::uintmax_t max_bytes = any_size);

} // namespace leapwave
