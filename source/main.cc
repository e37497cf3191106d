#include <leapwave/base/parallel.h>

int main(int argc, char **argv) {
  const leapwave::ParallelSession session(argc, argv);
}
