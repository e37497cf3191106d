#include <leapwave/output/vtu.h>

#include <zlib.h>

#include <cstring>
#include <new>

namespace leapwave::output {
namespace {

constexpr std::size_t block_bytes = 1 << 17;
constexpr std::string_view digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// A look-up gives two digits, since every byte of a snapshot passes through here.
constexpr auto digit_pairs = [] {
  std::array<std::array<char, 2>, 4096> pairs{};
  for (std::size_t i = 0; i < pairs.size(); ++i)
    pairs[i] = {digits[i / 64], digits[i % 64]};
  return pairs;
}();

std::string base64(const void *data, std::size_t n_bytes) {
  const auto *bytes = static_cast<const unsigned char *>(data);
  std::string text((n_bytes + 2) / 3 * 4, '=');
  char *out = text.data();
  const auto put = [&out](unsigned group) {
    std::memcpy(out, digit_pairs[group >> 12].data(), 2);
    std::memcpy(out + 2, digit_pairs[group & 4095].data(), 2);
    out += 4;
  };
  for (; n_bytes >= 3; n_bytes -= 3, bytes += 3)
    put(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
  if (n_bytes > 0) {
    put(bytes[0] << 16 | (n_bytes > 1 ? bytes[1] << 8 : 0));
    std::fill(out - 3 + n_bytes, out, '=');
  }
  return text;
}

std::size_t deflate_to(std::vector<Bytef> &out, const void *data, std::size_t n_bytes, int level) {
  const std::size_t start = out.size();
  uLongf size = compressBound(n_bytes);
  out.resize(start + size);
  if (compress2(out.data() + start, &size, static_cast<const Bytef *>(data), n_bytes, level) !=
      Z_OK)
    throw std::bad_alloc();
  out.resize(start + size);
  return size;
}

/// zlib needs twenty times longer for the digits of a wave than storing them does, and gains
/// little. It is quick on what shrinks well: coordinates on a grid, constants, a field at rest.
bool shrinks_well(const char *data, std::size_t n_bytes) {
  const std::size_t n_sampled = std::min<std::size_t>(n_bytes, 2048);
  std::vector<Bytef> sample;
  return 3 * deflate_to(sample, data + (n_bytes - n_sampled) / 2, n_sampled, Z_BEST_SPEED) <
         n_sampled;
}

} // namespace

void append_vtk_array(File &file, std::size_t n_cells, std::size_t bytes_per_cell,
                      const BlockFiller &fill) {
  const std::size_t block_cells = std::max<std::size_t>(1, block_bytes / bytes_per_cell);
  const std::size_t n_blocks = (n_cells + block_cells - 1) / block_cells;
  // The header ends with each block's compressed size, so it is written again at the end.
  std::vector<std::uint64_t> header{n_blocks, block_cells * bytes_per_cell,
                                    n_cells % block_cells * bytes_per_cell};
  header.resize(3 + n_blocks);
  const auto header_text = [&] { return base64(header.data(), header.size() * sizeof(header[0])); };
  const std::uint64_t header_place = file.size();
  file.append(header_text());

  std::vector<char> block(std::min(block_cells, n_cells) * bytes_per_cell);
  std::vector<Bytef> pending;
  for (std::size_t b = 0; b < n_blocks; ++b) {
    const std::size_t count = std::min(block_cells, n_cells - b * block_cells);
    const std::size_t n_bytes = count * bytes_per_cell;
    fill(b * block_cells, count, block.data());
    const int level = shrinks_well(block.data(), n_bytes) ? Z_BEST_SPEED : Z_NO_COMPRESSION;
    header[3 + b] = deflate_to(pending, block.data(), n_bytes, level);
    // The blocks form one base64 text, which may be padded only at its end.
    const std::size_t n_kept = b + 1 == n_blocks ? 0 : pending.size() % 3;
    file.append(base64(pending.data(), pending.size() - n_kept));
    pending.erase(pending.begin(), pending.end() - static_cast<std::ptrdiff_t>(n_kept));
  }
  file.write(header_place, header_text());
}

} // namespace leapwave::output
