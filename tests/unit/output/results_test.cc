#include "scratch.h"

#include <leapwave/base/errors.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/output/study.h>

#include <boost/property_tree/json_parser.hpp>

#include <sys/resource.h>

#include <cmath>

namespace leapwave {
namespace {

HistoryRow row_at(long step) {
  HistoryRow row;
  row.step = step;
  row.time = 0.1 * static_cast<double>(step);
  row.error.displacement = 1.0 / 3;
  return row;
}

/// One cell on the last rank, and none on the others.
Snapshot snapshot_at(double time, double value = 1) {
  const auto constant = [value](std::size_t, double *out) { out[0] = out[1] = value; };
  const auto level = [](std::size_t) { return 0; };
  const auto points = [](std::size_t, Point *out) { out[0] = {}, out[1] = {{1, 0, 0}}; };
  const std::size_t n_cells = parallel::rank() == parallel::n_ranks() - 1 ? 1 : 0;
  return {time, 1, 1, n_cells, 0, points, constant, constant, constant, level, level, {}};
}

Summary completed() {
  Summary summary;
  summary.status = "completed";
  return summary;
}

class ParallelResults : public SharedScratch {
protected:
  Results open(std::optional<ResultsMark> mark = {}) const {
    return {directory, "set Dimension = 1\n", {"north"}, mark};
  }
  static void add_steps(Results &results, long first, long end) {
    for (long step = first; step < end; ++step) {
      results.add_history(row_at(step));
      results.add_traces(std::vector{row_at(step).time, std::sin(step)});
      results.add_snapshot(snapshot_at(row_at(step).time));
    }
  }
  void run(long n_steps) const {
    Results results = open();
    add_steps(results, 0, n_steps);
    results.write_summary(completed());
  }
  void save_checkpoint(bool finished) const {
    CheckpointHeader header;
    header.finished = finished;
    write_checkpoint(directory, header, 0, {});
  }
  std::string refusal(std::optional<ResultsMark> mark = {}) const {
    return message_of<InputError>([&] { open(mark); });
  }
  std::string tables() const {
    const std::string history = get("history.csv"), traces = get("receivers.csv");
    return history + traces + get("solution.pvd");
  }
  boost::property_tree::ptree summary() const {
    std::istringstream text(get("summary.json"));
    boost::property_tree::ptree tree;
    read_json(text, tree);
    return tree;
  }
  static std::string snapshot_name(const std::string &number) {
    return "solution-" + number + (parallel::n_ranks() > 1 ? ".pvtu" : ".vtu");
  }
};

TEST_F(ParallelResults, HoldTheDocumentedColumnsInFullPrecision) {
  run(2);
  EXPECT_EQ(get("history.csv"), "time,step,time_step,dofs,cells,time_levels,finest_level,"
                                "mesh_changes,repeated_slabs,energy,error_displacement\n"
                                "0,0,0,0,0,1,0,0,0,0,0.3333333333333333\n"
                                "0.1,1,0,0,0,1,0,0,0,0,0.3333333333333333\n");
  EXPECT_EQ(get("receivers.csv"), "time,north\n0,0\n0.1,0.8414709848078965\n");
  EXPECT_EQ(get("parameters.prm"), "set Dimension = 1\n");
  EXPECT_MENTIONS(get("solution.pvd"), "timestep=\"0.1\" file=\"" + snapshot_name("0001"));
}

TEST_F(ParallelResults, SummaryIsJsonAndLeavesOutWhatWasNotComputed) {
  Summary written = completed();
  written.sharp.emplace().mesh_change = 1e-300;
  written.caveats = {"A \"name\"\nwith \\ in it"};
  open().write_summary(written);
  const auto tree = summary();
  EXPECT_EQ(tree.get<int>("format"), 1);
  EXPECT_EQ(tree.get<double>("sharp.mesh_change"), 1e-300);
  EXPECT_EQ(tree.get_child("caveats").front().second.data(), written.caveats[0]);
  EXPECT_EQ(tree.count("published") + tree.count("error") + tree.count("resumed_from"), 0U);
}

TEST_F(ParallelResults, ResumeWithNoRowLostOrDoubled) {
  run(5);
  const std::string unbroken = tables();
  ResultsMark mark;
  {
    Results results = open();
    add_steps(results, 0, 2);
    results.make_durable();
    mark = results.mark();
    add_steps(results, 2, 7);
  }
  put("history.csv", get("history.csv") + "0.7,7,0,");
  Results results = open(mark);
  add_steps(results, 2, 5);
  EXPECT_EQ(tables(), unbroken);
  EXPECT_FALSE(has(snapshot_name("0006")));
}

TEST_F(ParallelResults, RefuseToResumeFromATableThatLostRows) {
  ResultsMark mark;
  {
    Results results = open();
    add_steps(results, 0, 2);
    mark = results.mark();
  }
  put("receivers.csv", "time,north\n");
  EXPECT_MENTIONS(refusal(mark), "receivers.csv is missing or has changed");
}

TEST_F(ParallelResults, ReplaceAnEarlierRunAndKeepOtherFiles) {
  run(3);
  put("notes.txt", "mine");
  run(1);
  EXPECT_TRUE(has(snapshot_name("0000")));
  EXPECT_FALSE(has(snapshot_name("0002")));
  EXPECT_EQ(get("notes.txt"), "mine");
}

TEST_F(ParallelResults, NeverOverwriteAForeignOrEditedFile) {
  for (const char *name : {"summary.json", "history.csv", "receivers.csv", "parameters.prm",
                           "solution.pvd", "solution-0007.vtu", "checkpoint.bin"}) {
    run(1);
    put(name, "mine");
    const std::string before = tables();
    EXPECT_MENTIONS(refusal(), name);
    EXPECT_EQ(get(name), "mine");
    EXPECT_EQ(tables(), before);
    change([&] { remove(directory / name); });
  }
}

TEST_F(ParallelResults, NeverWriteThroughALink) {
  put("thesis.tex", "mine");
  change([&] { create_symlink(directory / "thesis.tex", directory / "history.csv"); });
  EXPECT_MENTIONS(refusal(), "history.csv");
  EXPECT_EQ(get("thesis.tex"), "mine");
}

TEST_F(ParallelResults, DiscardACheckpointOnlyIfItsRunFinished) {
  run(1);
  save_checkpoint(false);
  EXPECT_MENTIONS(refusal(), "--resume");
  save_checkpoint(true);
  run(1);
  EXPECT_FALSE(has("checkpoint.bin"));
}

TEST_F(ParallelResults, RefuseADirectoryThatCannotBeMade) {
  put("file", "");
  EXPECT_MENTIONS(message_of<InputError>([&] { Results(directory / "file/out", "", {}, {}); }),
                  "cannot be written");
}

TEST_F(ParallelResults, RefuseADirectoryThatAnotherRunUses) {
  const Results first = open();
  EXPECT_MENTIONS(refusal(), "Another run");
}

TEST_F(ParallelResults, ReportAFullDiskOnAllRanksAndKeepWholeRows) {
  Results results = open();
  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tight{1001, usual.rlim_max};
  ::setrlimit(RLIMIT_FSIZE, &tight);
  const std::string message =
      message_of<RunError>([&] { results.add_traces(std::vector(2000, 0.125)); });
  ::setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_MENTIONS(message, "Free some disk space");
  EXPECT_EQ(get("receivers.csv"), "time,north\n");
}

TEST_F(ParallelResults, AreNeverCompletedWithANumberThatIsNotFinite) {
  Results results = open();
  const ResultsMark start = results.mark();
  const auto expect_failure = [&](const Summary &written, const char *culprit) {
    EXPECT_MENTIONS(message_of<RunError>([&] { results.write_summary(written); }), culprit);
    EXPECT_EQ(summary().get<std::string>("status"), "failed");
    results.rewind(start);
  };
  HistoryRow row;
  row.energy = INFINITY;
  results.add_history(row);
  expect_failure(completed(), "history.csv");
  results.add_traces(std::vector<double>{0, NAN});
  expect_failure(completed(), "receivers.csv");
  results.add_snapshot(snapshot_at(0, NAN));
  expect_failure(completed(), "snapshot");
  Summary bad = completed();
  bad.energy.max = NAN;
  expect_failure(bad, "energy.max");

  results.write_summary(completed());
  EXPECT_EQ(summary().get<std::string>("status"), "completed");
}

TEST_F(ParallelResults, OfAStudyGiveOrdersAndRatios) {
  std::vector<Summary> runs(2);
  runs[0].error.displacement = 1;
  runs[0].sharp.emplace().displacement = 2;
  runs[1].error.displacement = 0.25;
  runs[1].sharp.emplace().displacement = 1;
  Console console(true);
  save_study({}, directory);
  save_study(runs, directory);
  print_study(runs, console);
  const std::string table = get("study.csv");
  EXPECT_MENTIONS(table, "caveats,error_displacement,error_displacement_order,sharp_displacement,"
                         "sharp_displacement_order,sharp_displacement_ratio,");
  EXPECT_MENTIONS(table, "\n1,0,0,0,0,0,1,,2,,2,");
  EXPECT_MENTIONS(table, "\n2,0,0,0,0,0,0.25,2,1,1,4,");
}

} // namespace
} // namespace leapwave
