#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

namespace leapwave::output {
namespace {

[[noreturn]] void fail_on(const std::filesystem::path &path, const char *action) {
  const int code = errno;
  throw RunError(concat("Cannot ", action, " ", path.string(), ": ", std::strerror(code), ".",
                        code == ENOSPC || code == EDQUOT || code == EFBIG
                            ? " Free some disk space or write fewer Snapshots; --resume continues "
                              "from the last checkpoint."
                            : ""));
}

int open_flags(File::Mode mode) {
  switch (mode) {
  case File::Mode::update:
    return O_RDWR | O_NOFOLLOW;
  case File::Mode::append:
    return O_RDWR | O_NOFOLLOW | O_CREAT | O_APPEND;
  case File::Mode::create:
    return O_RDWR | O_CREAT | O_EXCL;
  default:
    return O_RDONLY | O_NONBLOCK; // A named pipe in a file's place must not hang the run.
  }
}

} // namespace

File::File(const std::filesystem::path &path, Mode mode) : path(path) {
  if (mode == Mode::create)
    ::unlink(path.c_str());
  descriptor = ::open(path.c_str(), open_flags(mode) | O_CLOEXEC, 0666);
  if (descriptor < 0)
    fail(mode == Mode::read ? "read" : "write");
  struct stat status {};
  if (::fstat(descriptor, &status) == 0)
    n_bytes = status.st_size;
}

File::File(File &&other) noexcept
    : path(std::move(other.path)), descriptor(std::exchange(other.descriptor, -1)),
      n_bytes(other.n_bytes) {}

File &File::operator=(File &&other) noexcept {
  std::swap(path, other.path);
  std::swap(descriptor, other.descriptor);
  std::swap(n_bytes, other.n_bytes);
  return *this;
}

File::~File() {
  if (descriptor >= 0)
    ::close(descriptor);
}

std::string File::read(std::uint64_t offset, std::uint64_t count) const {
  std::string bytes(std::min(count, n_bytes - std::min(offset, n_bytes)), '\0');
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t n = ::pread(descriptor, bytes.data() + done, bytes.size() - done,
                              static_cast<off_t>(offset + done));
    if (n == 0)
      break;
    if (n > 0)
      done += n;
    else if (errno != EINTR)
      fail("read");
  }
  bytes.resize(done);
  return bytes;
}

void File::append(std::string_view bytes) {
  const std::uint64_t before = n_bytes;
  try {
    write(before, bytes);
  } catch (const RunError &) {
    truncate(before);
    throw;
  }
}

void File::write(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t n = ::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (n < 0 && errno == EINTR)
      continue;
    if (n < 0)
      fail("write");
    bytes.remove_prefix(n);
    offset += n;
  }
  n_bytes = std::max(n_bytes, offset);
}

void File::truncate(std::uint64_t new_size) {
  if (::ftruncate(descriptor, static_cast<off_t>(new_size)) != 0)
    fail("shorten");
  n_bytes = new_size;
}

void File::sync() {
  // EINVAL means that this file system has nothing to sync.
  if (::fsync(descriptor) != 0 && errno != EINVAL)
    fail("write");
}

void File::forget_cache() const {
  ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
}

bool File::try_lock() {
  // Some cluster file systems have no locks, which must not stop a run.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return false;
  n_bytes =
      std::max<off_t>(0, ::lseek(descriptor, 0, SEEK_END)); // The last holder may have written.
  return true;
}

void File::fail(const char *action) const {
  fail_on(path, action);
}

std::filesystem::path partial_path(const std::filesystem::path &path) {
  return path.string().append(partial_suffix);
}

void commit_partial(const std::filesystem::path &path) {
  if (::rename(partial_path(path).c_str(), path.c_str()) != 0)
    fail_on(path, "write");
}

void discard_partial(const std::filesystem::path &path) noexcept {
  ::unlink(partial_path(path).c_str());
}

void replace_file(const std::filesystem::path &path, std::string_view content) {
  try {
    File(partial_path(path), File::Mode::create).append(content);
    commit_partial(path);
  } catch (const RunError &) {
    discard_partial(path);
    throw;
  }
}

void sync_path(const std::filesystem::path &path) {
  if (is_taken(path))
    File(path, File::Mode::read).sync();
}

bool is_taken(const std::filesystem::path &path) {
  std::error_code ignored;
  return exists(symlink_status(path, ignored));
}

std::uint32_t checksum(std::string_view bytes, std::uint32_t before) {
  return bytes.empty()
             ? before
             : crc32_z(before, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
}

} // namespace leapwave::output
