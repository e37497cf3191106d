#include "scratch.h"

#include <leapwave/base/errors.h>
#include <leapwave/output/checkpoint.h>

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

namespace leapwave {
namespace {

const std::map<std::string, std::string> identity{{"Dimension", "2"}};
const std::filesystem::path format_1 = LEAPWAVE_SOURCE_DIR "/tests/unit/output/format-1";

CheckpointHeader header() {
  return {identity, {{"time", 0.1}}, {"A caveat."}, {120, 340, 3}, false, 2};
}

StoredCell numbered_cell(std::size_t i, double *values) {
  values[0] = static_cast<double>(i) + 0.25;
  values[1] = static_cast<double>(-static_cast<long>(i)) / 3;
  return {static_cast<int>(i / 2), static_cast<int>(i % 3), 1000 + i};
}

void expect_numbered_cells(const Checkpoint &checkpoint, std::size_t n_cells) {
  const auto cells = parallel::gather(checkpoint.cells);
  const auto values = parallel::gather(checkpoint.values);
  EXPECT_LE(checkpoint.cells.size(), n_cells / parallel::n_ranks() + 1);
  ASSERT_EQ(cells.size(), n_cells);
  for (std::size_t i = 0; i < n_cells; ++i) {
    std::array<double, 2> wanted{};
    const StoredCell cell = numbered_cell(i, wanted.data());
    ASSERT_EQ(std::tie(cells[i].tree, cells[i].level, cells[i].path),
              std::tie(cell.tree, cell.level, cell.path));
    ASSERT_EQ(std::tie(values[2 * i], values[2 * i + 1]), std::tie(wanted[0], wanted[1]));
  }
}

class ParallelCheckpoint : public SharedScratch {
protected:
  /// The shares are uneven, and on several ranks rank 0 has none.
  void write(std::size_t n_cells) const {
    const auto start = [&](std::size_t rank) {
      const std::size_t n = parallel::n_ranks();
      return rank == n ? n_cells : rank <= 1 ? 0 : n_cells * rank * rank / (n * n);
    };
    const std::size_t first = start(parallel::rank());
    write_checkpoint(
        directory, header(), start(parallel::rank() + 1) - first,
        [&](std::size_t i, double *values) { return numbered_cell(first + i, values); });
  }
  std::string refusal(const std::map<std::string, std::string> &problem = identity) const {
    return message_of<InputError>([&] { read_checkpoint(directory, problem); });
  }
};

TEST_F(ParallelCheckpoint, IsAbsentFromAnEmptyDirectory) {
  EXPECT_FALSE(read_checkpoint(directory, identity));
}

TEST_F(ParallelCheckpoint, ComesBackInOrderAndEvenlyShared) {
  for (const std::size_t n_cells : {1, 7, 30000}) {
    write(n_cells);
    expect_numbered_cells(read_checkpoint(directory, identity).value(), n_cells);
  }
}

TEST_F(ParallelCheckpoint, OfFormatOneStillOpens) {
  const Checkpoint checkpoint = read_checkpoint(format_1, identity).value();
  expect_numbered_cells(checkpoint, 5);
  EXPECT_EQ(checkpoint.header.numbers, header().numbers);
  EXPECT_EQ(checkpoint.header.caveats, header().caveats);
  EXPECT_EQ(checkpoint.header.mark.history_bytes, 120U);
  EXPECT_EQ(checkpoint.header.mark.receiver_bytes, 340U);
  EXPECT_EQ(checkpoint.header.mark.n_snapshots, 3U);
  EXPECT_FALSE(checkpoint.header.finished);
}

TEST_F(ParallelCheckpoint, HasTheSameBytesOnAnyNumberOfRanks) {
  write(5);
  EXPECT_EQ(get("checkpoint.bin"), get(format_1 / "checkpoint.bin"));
}

TEST_F(ParallelCheckpoint, OfAnotherProblemIsRefusedWithTheKeys) {
  write(5);
  const std::string message = refusal({{"Dimension", "3"}, {"Equation/Source", "x"}});
  EXPECT_MENTIONS(message, R"(Dimension was "2" and is now "3")");
  EXPECT_MENTIONS(message, "Equation/Source was not set");
}

TEST_F(ParallelCheckpoint, WithAnyByteChangedOrCutOffIsRefused) {
  write(2);
  const std::string whole = get("checkpoint.bin");
  std::mt19937 random(1);
  for (std::size_t place = 0; place < whole.size(); ++place) {
    std::string changed = whole;
    changed[place] = static_cast<char>(changed[place] ^ 1 << random() % 8);
    for (const std::string &damaged : {changed, whole.substr(0, place)}) {
      put("checkpoint.bin", damaged);
      EXPECT_MENTIONS(refusal(), "damaged") << "at byte " << place;
    }
  }
}

TEST_F(ParallelCheckpoint, OutlivesAWriteThatFailsOnOneRank) {
  write(5);
  const auto fill = [](std::size_t i, double *values) {
    if (parallel::rank() == parallel::n_ranks() - 1 && i == 9000)
      throw RunError("no more");
    return numbered_cell(i, values);
  };
  EXPECT_EQ(message_of<RunError>([&] { write_checkpoint(directory, header(), 10000, fill); }),
            "no more");
  EXPECT_FALSE(has("checkpoint.bin.leapwave-partial"));
  expect_numbered_cells(read_checkpoint(directory, identity).value(), 5);
}

TEST_F(ParallelCheckpoint, OutlivesAFileSystemThatLosesAWrite) {
  write(5);
  const auto fill = [&](std::size_t i, double *values) {
    if (parallel::is_root() && i == 29000)
      std::fstream(directory / "checkpoint.bin.leapwave-partial").seekp(5000) << "lost";
    return numbered_cell(i, values);
  };
  EXPECT_MENTIONS(message_of<RunError>([&] { write_checkpoint(directory, header(), 30000, fill); }),
                  "does not read back");
  EXPECT_FALSE(has("checkpoint.bin.leapwave-partial"));
  expect_numbered_cells(read_checkpoint(directory, identity).value(), 5);
}

TEST_F(ParallelCheckpoint, NeedsOnlyRankZeroToReachTheDirectory) {
  write_checkpoint(parallel::is_root() ? directory : directory / "missing", header(), 2,
                   [](std::size_t i, double *values) {
                     return numbered_cell(2UL * parallel::rank() + i, values);
                   });
  expect_numbered_cells(read_checkpoint(directory, identity).value(), 2UL * parallel::n_ranks());
}

using CheckpointOnOneRank = ParallelCheckpoint;

TEST_F(CheckpointOnOneRank, OutlivesKillsInTheMiddleOfWriting) {
  if (parallel::n_ranks() > 1)
    GTEST_SKIP() << "A forked process cannot talk to other ranks.";
  constexpr std::size_t n_cells = 30000;
  write(n_cells);
  std::mt19937 random(2);
  for (int trial = 0; trial < 12; ++trial) {
    const pid_t child = ::fork();
    ASSERT_GE(child, 0);
    if (child == 0) {
      for (int round = 0; round < 1000; ++round)
        write(n_cells);
      ::_exit(0);
    }
    ::usleep(random() % 20000);
    ::kill(child, SIGKILL);
    ::waitpid(child, nullptr, 0);
    expect_numbered_cells(read_checkpoint(directory, identity).value(), n_cells);
  }
}

} // namespace
} // namespace leapwave
