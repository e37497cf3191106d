#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/table.h>

#include <fstream>

namespace leapwave::output {

void Table::reopen(std::uint64_t n_bytes) {
  if (n_bytes == 0)
    return;
  if (folder.owns(name))
    file.emplace(folder.path(name), File::Mode::update);
  if (!file || file->read(n_bytes - 1, 1) != "\n")
    throw InputError(concat("Cannot resume: ", folder.path(name).string(),
                            " is missing or has changed since the checkpoint. Restore it, or "
                            "delete the checkpoint to start afresh."));
}

void Table::start(const std::string &header_line) {
  const std::string text = header_line + '\n';
  folder.write(name, text, text);
  file.emplace(folder.path(name), File::Mode::update);
}

std::string Table::header_line() const {
  std::string line;
  std::ifstream stream(folder.path(name));
  std::getline(stream, line);
  return line;
}

void Table::cut_to(std::uint64_t n_bytes) {
  if (n_bytes == 0) {
    file.reset();
    folder.remove(name);
  } else if (n_bytes < size()) {
    file->truncate(n_bytes);
  }
}

void Table::sync() {
  if (file)
    file->sync();
}

} // namespace leapwave::output
