#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/driver/rerun.h>
#include <leapwave/driver/study.h>
#include <leapwave/physics/catalogue.h>

#include <iostream>

namespace leapwave {
namespace {

enum Status { done = 0, bad_input = 2, failed = 3, interrupted = 4 };

volatile std::sig_atomic_t stop_signal = 0;

Hooks hooks_for_signals() {
  for (const int number : {SIGTERM, SIGINT})
    std::signal(number, [](int) { stop_signal = 1; });
  return {{.stop = &stop_signal}};
}

void print(const std::string &text) {
  if (parallel::is_root())
    std::cout << text << std::flush;
}

Status report(Status status, const std::string &message) {
  if (parallel::is_root())
    std::cerr << "leapwave: " << message << std::endl;
  return status;
}

Status report_interruption(const Summary &summary) {
  return report(interrupted,
                concat("stopped by a signal",
                       summary.message.empty() ? concat(", with a checkpoint at t = ", summary.time)
                                               : summary.message,
                       ". Repeat the command with --resume to go on."));
}

Status run_case(const CommandLine &command) {
  const Parameters parameters = read_parameters(command.case_file, command.overrides);
  Console console(command.quiet, solves_for_pressure(parameters.medium.physics));
  if (command.action == CommandLine::Action::validate) {
    validate(parameters, console);
    return done;
  }
  protect_earlier_results(parameters, command.resume, command.n_study_runs > 0);
  if (command.n_study_runs > 0) {
    const Summary last = run_study(command, parameters, console, hooks_for_signals());
    return last.status == "interrupted" ? report_interruption(last) : done;
  }
  const Summary summary = simulate(parameters, command.resume, console, hooks_for_signals());
  if (summary.status == "interrupted")
    return report_interruption(summary);
  console.closing_report(summary);
  console.line("\nThe results are in " + parameters.output_directory.string());
  return done;
}

Status obey(const CommandLine &command) {
  using Action = CommandLine::Action;
  if (command.action == Action::help)
    print(help_text());
  else if (command.action == Action::version)
    print(concat("leapwave ", LEAPWAVE_VERSION, ", ", kernel::instruction_set().name, " kernel\n"));
  else if (command.action == Action::print_parameters)
    print(parameter_file_text(default_parameters(command.overrides)));
  else if (command.action == Action::print_reference)
    print(parameter_reference());
  else
    return run_case(command);
  return done;
}

/// The other ranks do not know of this error, and would wait for ever.
Status fail_alone(const std::string &message) {
  std::cerr << "leapwave: " << message << std::endl;
  if (parallel::n_ranks() > 1)
    parallel::abort(failed);
  return failed;
}

} // namespace

int run_program(int argc, char **argv) {
  // Open MPI 5 makes large files as it starts, and does without them under a limit on file size.
  std::signal(SIGXFSZ, SIG_IGN);
  // deal.II hands the arguments to PETSc, which would report our options as misspelt ones.
  int n_name_only = 1;
  std::array<char *, 2> name_only{argv[0], nullptr};
  char **arguments = name_only.data();
  const ParallelSession session(n_name_only, arguments);
  keep_freed_memory();
  try {
    return obey(parse_command_line(argc, argv));
  } catch (const InputError &error) {
    return report(bad_input, error.what());
  } catch (const RunError &error) {
    return report(failed, error.what());
  } catch (const std::bad_alloc &) {
    return fail_alone("out of memory. Use fewer cells, a lower degree or more machines.");
  } catch (const std::exception &error) {
    return fail_alone(concat("internal error: ", error.what()));
  }
}

} // namespace leapwave
