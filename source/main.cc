#include <leapwave/driver/simulate.h>

int main(int argc, char **argv) {
  return leapwave::run_program(argc, argv);
}
