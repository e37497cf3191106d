#include <leapwave/output/npy.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/format.h>

#include <bit>

namespace leapwave::output {

static_assert(std::endian::native == std::endian::little);

std::string npy_opening() {
  constexpr char rest = npy_header_bytes - 10;
  return concat("\x93NUMPY\x01", '\0', rest, '\0',
                "{'descr': '<f8', 'fortran_order': False, 'shape': (");
}

std::string npy_header(std::span<const std::size_t> shape) {
  std::string header = npy_opening();
  for (const std::size_t count : shape)
    header += std::to_string(count) + ", ";
  header += "), }";
  LEAPWAVE_ASSERT(header.size() < npy_header_bytes, "the shape fits into the header");
  header.resize(npy_header_bytes - 1, ' ');
  return header + '\n';
}

} // namespace leapwave::output
