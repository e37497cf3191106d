#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/funnel.h>
#include <leapwave/base/parallel.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/output/checkpoint_format.h>

#include <zlib.h>

#include <cstring>

namespace leapwave {
using namespace output;
namespace {

std::size_t records_per_chunk(const CheckpointFront &front) {
  return (1 << 18) / front.record_bytes() + 1;
}

/// The checksum of all ranks' bytes in a row, which does not depend on how they were shared out.
std::uint32_t joint_checksum(std::uint32_t mine, std::uint64_t n_bytes) {
  uLong joint = 0;
  for (const auto &[part, length] :
       parallel::gather(std::vector<std::array<std::uint64_t, 2>>{{mine, n_bytes}}))
    joint = crc32_combine(joint, part, static_cast<z_off_t>(length));
  return static_cast<std::uint32_t>(joint);
}

void require_same_problem(const std::map<std::string, std::string> &stored,
                          const std::map<std::string, std::string> &current) {
  const auto shown = [](const std::map<std::string, std::string> &identity,
                        const std::string &key) {
    return identity.contains(key) ? concat('"', identity.at(key), '"') : "not set";
  };
  std::map<std::string, std::string> both = stored;
  both.insert(current.begin(), current.end());
  std::string differences;
  for (const auto &[key, value] : both)
    if (shown(stored, key) != shown(current, key))
      differences += concat("\n  ", key, " was ", shown(stored, key), " and is now ",
                            shown(current, key), ".");
  if (!differences.empty())
    throw InputError(concat("It belongs to another problem:", differences));
}

/// Throws a RunError unless the file reads back as it was meant to be written.
void verify(const std::filesystem::path &path, const CheckpointFront &front) {
  const File file(path, File::Mode::read);
  file.forget_cache();
  const std::string opening = encode(front);
  const std::uint64_t chunk_bytes = records_per_chunk(front) * front.record_bytes();
  std::uint32_t found = 0;
  for (std::uint64_t at = opening.size(); at < file.size(); at += chunk_bytes)
    found = checksum(file.read(at, chunk_bytes), found);
  if (file.size() != opening.size() + front.n_cells * front.record_bytes() ||
      file.read(0, opening.size()) != opening || found != front.records_checksum)
    throw RunError(concat("The new checkpoint in ", path.parent_path().string(),
                          " does not read back as it was written, so the last one is kept. Check "
                          "the file system; --resume continues from the last checkpoint."));
}

} // namespace

void write_checkpoint(const std::filesystem::path &directory, const CheckpointHeader &header,
                      std::size_t n_cells,
                      const std::function<StoredCell(std::size_t cell, double *values)> &fill) {
  const std::filesystem::path path = directory / checkpoint_name;
  CheckpointFront front{header,
                        static_cast<std::uint64_t>(parallel::sum(static_cast<double>(n_cells)))};
  const std::size_t record_bytes = front.record_bytes();

  std::vector<double> values(header.values_per_cell);
  std::size_t next = 0;
  std::uint32_t my_checksum = 0;
  const auto next_chunk = [&] {
    std::string chunk;
    for (const std::size_t end = std::min(n_cells, next + records_per_chunk(front)); next < end;
         ++next) {
      const StoredCell cell = fill(next, values.data());
      chunk.append(reinterpret_cast<const char *>(&cell), sizeof cell);
      chunk.append(reinterpret_cast<const char *>(values.data()), record_bytes - sizeof cell);
    }
    my_checksum = checksum(chunk, my_checksum);
    return chunk;
  };

  try {
    std::optional<File> file;
    parallel::on_root(
        [&] { file.emplace(partial_path(path), File::Mode::create).append(encode(front)); });
    parallel::funnel_to_root(next_chunk, [&](const std::string &chunk) { file->append(chunk); });
    front.records_checksum = joint_checksum(my_checksum, n_cells * record_bytes);
    parallel::on_root([&] {
      file->write(0, encode(front));
      file->sync();
      file.reset();
      verify(partial_path(path), front);
      commit_partial(path);
      sync_path(directory);
    });
  } catch (...) {
    if (parallel::is_root())
      discard_partial(path);
    throw;
  }
}

std::map<std::string, std::string> stored_identity(const std::filesystem::path &directory) {
  try {
    return read_checkpoint_front(File(directory / checkpoint_name, File::Mode::read))
        .header.identity;
  } catch (const std::runtime_error &) {
    return {}; // read_checkpoint() says what is wrong.
  }
}

std::optional<Checkpoint> read_checkpoint(const std::filesystem::path &directory,
                                          const std::map<std::string, std::string> &identity) {
  const std::filesystem::path path = directory / checkpoint_name;
  if (!parallel::any(is_taken(path)))
    return {};
  const auto refusal = [&](const char *reason) {
    return InputError(
        concat("Cannot resume from ", path.string(), ". ", reason,
               "\nTo start afresh, delete it or choose another directory with --output."));
  };

  Checkpoint checkpoint;
  CheckpointFront front;
  std::uint32_t my_checksum = 0;
  parallel::together([&] {
    try {
      const File file(path, File::Mode::read);
      front = read_checkpoint_front(file);
      require_same_problem(front.header.identity, identity);
      const std::size_t record_bytes = front.record_bytes(),
                        n_values = front.header.values_per_cell;
      const std::uint64_t begin = front.n_cells * parallel::rank() / parallel::n_ranks();
      const std::size_t count =
          front.n_cells * (parallel::rank() + 1) / parallel::n_ranks() - begin;
      const std::uint64_t start = file.size() - (front.n_cells - begin) * record_bytes;
      checkpoint.cells.resize(count);
      checkpoint.values.resize(count * n_values);
      for (std::size_t first = 0; first < count; first += records_per_chunk(front)) {
        const std::string chunk =
            file.read(start + first * record_bytes,
                      std::min(records_per_chunk(front), count - first) * record_bytes);
        my_checksum = checksum(chunk, my_checksum);
        for (std::size_t i = 0; i < chunk.size() / record_bytes; ++i) {
          const char *record = chunk.data() + i * record_bytes;
          std::memcpy(&checkpoint.cells[first + i], record, sizeof(StoredCell));
          std::copy(record + sizeof(StoredCell), record + record_bytes,
                    reinterpret_cast<char *>(checkpoint.values.data() + (first + i) * n_values));
        }
      }
    } catch (const std::runtime_error &error) {
      throw refusal(error.what());
    }
  });
  if (joint_checksum(my_checksum, checkpoint.cells.size() * front.record_bytes()) !=
      front.records_checksum)
    throw refusal("It is damaged: its cells do not match their checksum.");
  checkpoint.header = std::move(front.header);
  return checkpoint;
}

} // namespace leapwave
