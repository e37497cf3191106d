#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

TEST(ParallelGather, BytesThatPassOneMessageArriveInOrder) {
  // Rank 1 has nothing to send.
  const auto bytes_of = [](int rank) {
    std::vector<char> bytes(rank == 1 ? 0 : 23 + rank);
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bytes[i] = static_cast<char>(i + 40 * rank);
    return bytes;
  };
  std::vector<char> all;
  for (int rank = 0; rank < parallel::n_ranks(); ++rank)
    for (const char byte : bytes_of(rank))
      all.push_back(byte);
  const std::vector<char> mine = bytes_of(parallel::rank());
  for (const std::size_t most : {std::size_t(1), std::size_t(7), all.size() - 1, all.size()})
    EXPECT_EQ(parallel::gather_bytes(mine.data(), mine.size(), most), all) << most;
}

} // namespace
} // namespace leapwave
