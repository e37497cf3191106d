#include <leapwave/input/receivers.h>

#include <leapwave/base/errors.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/wavelet.h>

namespace leapwave {

std::vector<Receiver> read_receiver_table(const std::filesystem::path &, int) {
  throw InputError("Tables cannot be read yet.");
}

Wavelet read_wavelet_table(const std::filesystem::path &) {
  throw InputError("Tables cannot be read yet.");
}

GriddedModel read_gridded_model(const std::filesystem::path &, int, const std::string &) {
  throw InputError("Tables cannot be read yet.");
}

void name_receivers(std::vector<Receiver> &receivers, const std::string &) {
  for (std::size_t i = 0; i < receivers.size(); ++i)
    if (receivers[i].name.empty())
      receivers[i].name = "R" + std::to_string(i + 1);
}

} // namespace leapwave
