#pragma once

#include <leapwave/output/checkpoint.h>
#include <leapwave/solver/solution.h>
#include <leapwave/time_integration/clock.h>

namespace leapwave {

/// This observer owns a run's output directory, and writes its history, checkpoints and summary.
/// It must come after the observers that write there.
class ResultFiles final : public Observer {
public:
  /// The directory is opened at first use, so that a mistake in the input leaves it alone.
  ResultFiles(std::filesystem::path directory, std::map<std::string, std::string> identity,
              bool is_resumed, std::function<std::unique_ptr<Results>()> open)
      : directory(std::move(directory)), identity(std::move(identity)), is_resumed(is_resumed),
        open(std::move(open)) {}

  Results &results();

  void on_start(const Moment &, bool) override { results(); }
  void on_evaluation(const HistoryRow &row) override { results().add_history(row); }
  void on_save() override { saved = results().mark(); }
  void on_return(bool to_the_start) override { results().rewind(to_the_start ? origin : saved); }
  void on_checkpoint(const Solutions *solutions, const Clock &clock,
                     const NamedNumbers &numbers) override;
  void on_summary(Summary &summary) override { results().write_summary(summary); }
  void serialize(StateArchive &archive) override;

private:
  std::filesystem::path directory;
  std::map<std::string, std::string> identity;
  bool is_resumed;
  std::function<std::unique_ptr<Results>()> open;
  std::unique_ptr<Results> opened;
  ResultsMark origin, saved;
};

/// Collective. Writes a checkpoint with each solution's state. Cells are named, turned and ordered
/// as their trees were imported.
void store(const Solutions &solutions, CheckpointHeader header,
           const std::filesystem::path &directory);

/// Collective. Returns the solutions of a checkpoint, whose Δt and time `clock` holds.
std::shared_ptr<Solutions> restore(const PlacedShot &shot, Checkpoint checkpoint,
                                   const Clock &clock);

} // namespace leapwave
