#pragma once

namespace leapwave {

/// The program leapwave. Returns its exit status.
int run_program(int argc, char **argv);

} // namespace leapwave
