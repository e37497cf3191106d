#include <leapwave/input/text_file.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>
#include <string_view>

namespace leapwave {
namespace {

std::optional<std::string> to_utf8(std::string_view given, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text;
  std::array<char, 4096> buffer;
  std::string bytes(given); // iconv takes no constant input.
  char *in = bytes.data();
  std::size_t n_in = bytes.size();
  bool valid = true;
  while (valid && n_in > 0) {
    char *out = buffer.data();
    std::size_t n_out = buffer.size();
    valid = iconv(converter, &in, &n_in, &out, &n_out) != std::size_t(-1) || errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

const char *wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv))
    return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv))
    return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE"))
    return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"))
    return "UTF-16BE";

  // Without a mark, UTF-16 shows by the zero byte beside each digit, blank and Latin letter.
  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> n_zeros{};
  for (std::size_t i = 0; i < start.size(); ++i)
    n_zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (8 * std::max(n_zeros[0], n_zeros[1]) <= start.size())
    return nullptr;
  if (n_zeros[1] > 8 * n_zeros[0])
    return "UTF-16LE";
  return n_zeros[0] > 8 * n_zeros[1] ? "UTF-16BE" : nullptr;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

/// Decides line by line, since a file that two editors have touched may mix the encodings.
std::string narrow_to_utf8(std::string bytes) {
  if (is_ascii(bytes) || to_utf8(bytes, "UTF-8"))
    return bytes;
  std::string text;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t length = std::min(rest.find_first_of("\r\n"), rest.size() - 1) + 1;
    const std::string_view line = rest.substr(0, length);
    rest.remove_prefix(length);
    std::optional<std::string> decoded;
    if (!is_ascii(line))
      for (const char *encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
        if ((decoded = to_utf8(line, encoding)))
          break;
    text += decoded ? *decoded : line;
  }
  return text;
}

/// Drops byte-order marks, which joined files also have in the middle, and unifies line ends.
void tidy(std::string &text) {
  std::size_t n_kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\xEF' && text.compare(i, 3, "\xEF\xBB\xBF") == 0) {
      i += 2;
    } else if (text[i] == '\r') {
      // CRLF that was converted twice reads CR CR LF.
      i += text.compare(i, 3, "\r\r\n") == 0 ? 2 : text.compare(i, 2, "\r\n") == 0 ? 1 : 0;
      text[n_kept++] = '\n';
    } else {
      text[n_kept++] = text[i];
    }
  }
  text.resize(n_kept);
  if (text.ends_with('\x1A')) // DOS ends a file with this mark.
    text.pop_back();
  if (!text.empty() && text.back() != '\n')
    text += '\n';
}

} // namespace

std::string read_bytes(const std::filesystem::path &file, std::uintmax_t max_bytes) {
  const auto refusal = [&](const std::string &reason) {
    return InputError(concat("Cannot read ", file.string(), ": ", reason, "."));
  };
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(file, error);
  if (status.type() == std::filesystem::file_type::not_found)
    throw refusal("there is no such file");
  if (error)
    throw refusal(error.message());
  if (!is_regular_file(status))
    throw refusal(is_directory(status) ? "it is a folder, not a file" : "it is not a regular file");
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error)
    throw refusal(error.message());
  if (size > max_bytes)
    throw refusal(concat("it has ", size, " bytes, and the limit for such a file is ", max_bytes));

  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw refusal(std::strerror(errno));
  std::string bytes;
  bytes.reserve(size + 1); // A final newline may be added.
  bytes.resize(size);
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
    throw refusal("it ended early");
  return bytes;
}

std::string decode_text(std::string bytes, const std::string &name_for_messages) {
  if (const char *encoding = wide_encoding(bytes)) {
    std::optional<std::string> decoded = to_utf8(bytes, encoding);
    if (!decoded)
      throw InputError(concat(name_for_messages, " starts like ", encoding,
                              " text, but is damaged or cut off. Save it again as UTF-8."));
    bytes = std::move(*decoded);
  }
  if (bytes.find('\0') != std::string::npos)
    throw InputError(name_for_messages +
                     " is not a text file: it holds binary data. Save it as plain text.");
  std::string text = narrow_to_utf8(std::move(bytes));
  tidy(text);
  return text;
}

std::string read_text(const std::filesystem::path &file, std::uintmax_t max_bytes) {
  return decode_text(read_bytes(file, max_bytes), file.string());
}

} // namespace leapwave
