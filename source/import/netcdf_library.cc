#include <leapwave/import/netcdf_library.h>

#include <leapwave/import/child_process.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <array>
#include <sstream>

namespace leapwave {
namespace {

/// The library reads a header in blocks, and fails if the last one passes the end of the memory.
constexpr std::size_t header_block_bytes = 8192;

using Name = std::array<char, NC_MAX_NAME + 1>;

void check(int status) {
  // A read past the end of a file in memory counts as an attempt to extend it.
  if (status != NC_NOERR)
    throw std::runtime_error(status == EPERM ? "it ends early" : nc_strerror(status));
}

/// Texts are padded with zeros, behind which there may be anything.
std::string up_to_zero(std::string_view text) {
  return std::string(text.substr(0, text.find('\0')));
}

std::map<std::string, std::string> read_attributes(int file, int variable, int n_attributes) {
  std::map<std::string, std::string> attributes;
  for (int i = 0; i < n_attributes; ++i) {
    Name name{};
    nc_type type = NC_NAT;
    std::size_t size = 0;
    check(nc_inq_attname(file, variable, i, name.data()));
    check(nc_inq_att(file, variable, name.data(), &type, &size));
    if (type == NC_CHAR) {
      std::string text(size, '\0');
      check(nc_get_att_text(file, variable, name.data(), text.data()));
      attributes[name.data()] = up_to_zero(text);
    } else if (char *text = nullptr; type == NC_STRING && size == 1) {
      check(nc_get_att_string(file, variable, name.data(), &text));
      attributes[name.data()] = text == nullptr ? "" : text;
      nc_free_string(1, &text);
    }
  }
  return attributes;
}

NetcdfFile::Variable read_variable(int file, int id) {
  nc_type type = NC_NAT;
  int n_dimensions = 0, n_attributes = 0;
  check(nc_inq_var(file, id, nullptr, &type, &n_dimensions, nullptr, &n_attributes));
  std::vector<int> dimensions(n_dimensions);
  check(nc_inq_vardimid(file, id, dimensions.data()));
  std::size_t size = 1, row = 1;
  for (const int dimension : dimensions) {
    check(nc_inq_dimlen(file, dimension, &row));
    if (__builtin_mul_overflow(size, row, &size))
      throw std::runtime_error("its counts are not valid");
  }

  NetcdfFile::Variable variable{{}, {}, read_attributes(file, id, n_attributes)};
  if (size > 0 && type == NC_CHAR) {
    std::string text(size, '\0');
    check(nc_get_var_text(file, id, text.data()));
    for (std::size_t start = 0; start < size; start += row)
      variable.texts.push_back(up_to_zero(std::string_view(text).substr(start, row)));
  } else if (size > 0) {
    variable.numbers.resize(size);
    check(nc_get_var_double(file, id, variable.numbers.data()));
  }
  return variable;
}

NetcdfFile load(std::string_view bytes, const std::function<bool(const std::string &)> &wanted) {
  int file = -1, n_dimensions = 0, n_variables = 0;
  // The library wants memory that it may write to.
  std::string memory(bytes);
  const auto open = [&] {
    return nc_open_mem("mesh", NC_NOWRITE, memory.size(), memory.data(), &file);
  };
  if (open() != NC_NOERR) {
    // These bytes read as −1 or NaN, so that a file that is cut off does not pass for whole.
    memory.append(header_block_bytes, '\xFF');
    check(open());
  }

  NetcdfFile result;
  Name name{};
  check(nc_inq_dimids(file, &n_dimensions, nullptr, 0));
  std::vector<int> dimensions(n_dimensions);
  check(nc_inq_dimids(file, &n_dimensions, dimensions.data(), 0));
  for (const int dimension : dimensions) {
    std::size_t size = 0;
    check(nc_inq_dim(file, dimension, name.data(), &size));
    result.dimensions[name.data()] = static_cast<long>(size);
  }
  check(nc_inq_nvars(file, &n_variables));
  for (int variable = 0; variable < n_variables; ++variable) {
    check(nc_inq_varname(file, variable, name.data()));
    if (wanted(name.data()))
      result.variables[name.data()] = read_variable(file, variable);
  }
  return result;
}

} // namespace

NetcdfFile load_netcdf(std::string_view bytes,
                       const std::function<bool(const std::string &)> &wanted) {
  const auto load_and_pack = [&] {
    NetcdfFile file;
    try {
      file = load(bytes, wanted);
    } catch (const std::runtime_error &error) {
      file.error = error.what();
    }
    std::ostringstream packed;
    boost::archive::binary_oarchive(packed) << file;
    return std::move(packed).str();
  };
  // The library and HDF5 trust the counts in a file.
  auto answer = run_in_child_process(load_and_pack, allowance_to_read(bytes.size()));
  NetcdfFile file;
  if (!answer) {
    file.error = "its counts are not valid";
    return file;
  }
  std::istringstream packed(std::move(*answer));
  boost::archive::binary_iarchive(packed) >> file;
  return file;
}

} // namespace leapwave
