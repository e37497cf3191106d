#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/output/folder.h>

namespace leapwave::output {

inline constexpr const char *summary_name = "summary.json", *receivers_name = "receivers.csv",
                            *companion_name = "companion.csv",
                            *misfits_name = "receiver_errors.csv";

struct Traces {
  /// Throws a RunError if the file is not such a table.
  static Traces read(const std::filesystem::path &path);

  std::size_t n_rows() const { return values.size() / n_columns; }
  double time(std::size_t row) const { return values[row * n_columns]; }
  std::vector<double> times() const;
  /// Interpolates values or derivatives at rising times, by polynomials through the nearest rows.
  Traces at_times(const std::vector<double> &wanted, bool differentiates = false) const;
  Traces at_times_of(const Traces &other) const { return at_times(other.times()); }

  std::string header;
  /// The time is the first column.
  std::size_t n_columns = 1;
  std::vector<double> values;
};

/// Returns each receiver's L² distance in time from `traces` to `better`, over the norm of that
/// one, or over a hundredth of the largest norm if that is more. Both must have the same times. A
/// receiver's columns count as one vector.
std::vector<double> misfits(const Traces &traces, const Traces &better, int n_components = 1,
                            const std::vector<bool> &left_out = {});

/// The receivers that are left out count neither here nor in the largest norm above.
double largest_misfit(const std::vector<double> &misfits, const std::vector<bool> &left_out);

void write_misfits(Folder &folder, const std::string &header, const std::vector<double> &values);

std::string traces_header(const std::vector<std::string> &columns);

} // namespace leapwave::output
