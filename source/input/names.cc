#include <leapwave/input/names.h>

#include <algorithm>
#include <limits>

namespace leapwave {
namespace {

/// Insertions, deletions, changes and swaps of neighbours count one each.
std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i)
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  return cost[a.size()][b.size()];
}

} // namespace

std::string normal_name(std::string_view name) {
  std::string normal;
  bool after_blank = false;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto c = static_cast<unsigned char>(name[i]);
    const bool no_break_space = name.substr(i, 2) == "\xC2\xA0";
    if (no_break_space || c == ' ' || (c >= '\t' && c <= '\r')) {
      i += no_break_space ? 1 : 0;
      after_blank = true;
      continue;
    }
    if (after_blank && !normal.empty())
      normal += ' ';
    after_blank = false;
    // In UTF-8, À to Þ follow the byte C3 and lie 32 below their small letters, as A to Z do.
    const bool accented = i > 0 && name[i - 1] == '\xC3' && c >= 0x80 && c <= 0x9E && c != 0x97;
    normal += static_cast<char>((c >= 'A' && c <= 'Z') || accented ? c + 32 : c);
  }
  return normal;
}

bool same_name(std::string_view a, std::string_view b) {
  return normal_name(a) == normal_name(b);
}

std::string nearest_name(std::string_view word, const std::vector<std::string> &names) {
  constexpr std::size_t n_compared = 100;
  const std::string wanted = normal_name(word.substr(0, n_compared));
  std::string nearest;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const std::string &name : names) {
    const std::string candidate = normal_name(std::string_view(name).substr(0, n_compared));
    std::size_t cost = 2 * edit_distance(wanted, candidate);
    // "Courant" for "Courant number", or "End time" for "End", ranks just behind a single typo.
    if (std::min(wanted.size(), candidate.size()) >= 3 &&
        (wanted.find(candidate) != std::string::npos ||
         candidate.find(wanted) != std::string::npos))
      cost = std::min<std::size_t>(cost, 3);
    if (cost < least) {
      least = cost;
      nearest = name;
    }
  }
  return nearest;
}

std::string list_of_names(const std::vector<std::string> &names, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0)
      text += i + 1 < names.size() ? ", " : " " + std::string(last) + " ";
    text += names[i];
  }
  return text;
}

} // namespace leapwave
