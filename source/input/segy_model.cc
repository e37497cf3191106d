#include "binary_model.h"
#include "segy_lines.h"

#include <leapwave/base/format.h>

#include <bit>

namespace leapwave {
namespace {

/// The bytes from each trace to the next, if that is one number.
std::optional<std::ptrdiff_t> even_stride(const std::vector<SegyFile::Trace> &traces) {
  const auto step = [&](std::size_t i) {
    return static_cast<std::ptrdiff_t>(traces[i].offset - traces[i - 1].offset);
  };
  for (std::size_t i = 2; i < traces.size(); ++i)
    if (step(i) != step(1))
      return std::nullopt;
  return traces.size() > 1 ? step(1) : 0;
}

} // namespace

std::optional<StoredArray> find_segy_array(std::string_view bytes, bool is_named_so,
                                           const ModelRequest &request,
                                           std::vector<std::string> &warnings) {
  SegyFile file(bytes);
  if (!file.problem.empty()) {
    if (is_named_so)
      throw InputError(concat(request.origin, ": ", file.problem));
    return std::nullopt;
  }
  for (const std::string &doubt : file.doubts)
    warnings.push_back(concat(request.origin, ": ", doubt));

  StoredArray array;
  array.counts = arrange_traces(file, request, warnings);
  array.counts.push_back(static_cast<std::ptrdiff_t>(file.n_samples));
  const std::optional<Samples::Type> type = file.type_in_place();
  const std::optional<std::ptrdiff_t> stride = even_stride(file.traces);
  if (type && stride) {
    array.offset = file.traces[0].offset;
    array.type = *type;
    array.is_big_endian = file.is_big_endian();
    array.pack(*stride);
    return array;
  }

  const auto values = std::make_shared<std::vector<double>>();
  values->reserve(file.traces.size() * file.n_samples);
  for (const SegyFile::Trace &trace : file.traces)
    for (std::size_t i = 0; i < file.n_samples; ++i)
      values->push_back(file.sample(trace, i));
  array.decoded = values;
  array.type = Samples::Type::float64;
  array.is_big_endian = std::endian::native == std::endian::big;
  array.pack();
  return array;
}

} // namespace leapwave
