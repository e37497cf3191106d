#pragma once

#include <leapwave/output/misfits.h>
#include <leapwave/output/segy_scales.h>
#include <leapwave/output/survey_layout.h>

namespace leapwave::output {

/// The steps go to these files if the delivered traces are derived from them.
inline constexpr const char *steps_name = "receiver_steps.csv",
                            *companion_steps_name = "companion_steps.csv";
inline constexpr const char *npy_name = "receivers.npy", *segy_name = "receivers.sgy",
                            *wav_name = "receivers.wav";

std::vector<const char *> format_names(const TraceOptions &options);

Traces derived(const Traces &steps, const TraceOptions &options);

void write_csv(Folder &folder, const std::string &name, const Traces &traces);
/// Writes evenly sampled traces in the formats asked for, and returns the warnings about them.
std::vector<std::string> write_formats(Folder &folder, const Traces &traces,
                                       const SurveyLayout &layout);
/// Collective. Gives every rank the warnings of rank 0.
std::vector<std::string> on_all_ranks(const std::vector<std::string> &warnings);

/// The file is of revision 1 and big-endian, with IEEE floats.
std::string segy_file(const Traces &traces, const SurveyLayout &layout, const SegyScales &scales);
/// The 32-bit floats are scaled together to a peak of 1.
std::string wav_file(const Traces &traces, double interval);

} // namespace leapwave::output
