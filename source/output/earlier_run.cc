#include <leapwave/base/parallel.h>
#include <leapwave/output/checkpoint_format.h>
#include <leapwave/output/study.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS // Older Boosts warn of their own use of them.
#include <boost/property_tree/json_parser.hpp>

#include <sstream>

namespace leapwave {
using namespace output;
namespace {

using Tree = boost::property_tree::ptree;

template <typename Bound>
std::optional<Bound> bound_in(const Tree &tree, const std::string &block) {
  if (tree.count(block) == 0)
    return std::nullopt;
  Bound bound;
  bound.displacement = tree.get<double>(block + ".displacement");
  bound.velocity = tree.get<double>(block + ".velocity");
  return bound;
}

Summary read_summary(const std::filesystem::path &path) {
  const File file(path, File::Mode::read);
  std::istringstream text(file.read(0, file.size()));
  Tree tree;
  read_json(text, tree);
  const auto number = [&](const std::string &path) {
    const auto value = tree.get_optional<double>(path);
    return value ? std::optional(*value) : std::nullopt;
  };
  const auto error = [&](const std::string &name) { return number("error." + name); };
  Summary summary;
  summary.status = tree.get<std::string>("status");
  summary.steps = std::lround(tree.get<double>("steps"));
  summary.order = static_cast<int>(tree.get("order", 2.));
  summary.time = tree.get<double>("time");
  summary.time_step = tree.get<double>("time_step");
  summary.dofs.max = std::lround(tree.get<double>("dofs.max"));
  summary.seconds.total = tree.get<double>("seconds.total");
  summary.error = {error("displacement"), error("displacement_l2"), error("velocity"),
                   error("staggered_velocity")};
  summary.measured = {number("measured.displacement"), number("measured.velocity"),
                      number("measured.lower"), number("measured.upper"),
                      number("measured.traces")};
  summary.sharp = bound_in<SharpBound>(tree, "sharp");
  summary.published = bound_in<PublishedBound>(tree, "published");
  for (const auto &[name, caveat] : tree.get_child("caveats"))
    summary.caveats.push_back(caveat.data());
  return summary;
}

} // namespace

EarlierRun find_earlier_run(const std::filesystem::path &directory) {
  EarlierRun run;
  run.has_checkpoint = parallel::any(is_taken(directory / checkpoint_name));
  try {
    CheckpointHeader header =
        read_checkpoint_front(File(directory / checkpoint_name, File::Mode::read)).header;
    if (header.finished)
      run.finished_problem = std::move(header.identity);
    if (Summary summary = read_summary(directory / "summary.json"); summary.status == "completed")
      run.summary = std::move(summary);
  } catch (const std::runtime_error &) {
    // Resuming the run names the damage to a checkpoint, and writes the summary anew.
  }
  // A network file system may show the ranks different files, and they must decide alike.
  if (parallel::any(!run.finished_problem))
    run.finished_problem.reset();
  if (parallel::any(!run.summary))
    run.summary.reset();
  return run;
}

} // namespace leapwave
