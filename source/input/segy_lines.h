#pragma once

#include "segy_file.h"

#include <leapwave/input/gridded_model.h>

namespace leapwave {

/// The counts of the axes that the traces of a SEG-Y model fill, the slowest first. Traces that are
/// not stored line by line are sorted by in-line and then by cross-line. Throws an InputError if
/// their line numbers speak against the request, or leave gaps.
std::vector<std::ptrdiff_t> arrange_traces(SegyFile &file, const ModelRequest &request,
                                           std::vector<std::string> &warnings);

} // namespace leapwave
