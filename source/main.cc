#include <leapwave/simulation/program.h>

int main(int argc, char **argv) {
  return leapwave::run_program(argc, argv);
}
