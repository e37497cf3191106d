#include <leapwave/base/names.h>

#include <algorithm>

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

/// Bounds the time that edit_distance() takes.
constexpr std::size_t n_compared = 100;

/// A slip changes at most one letter in three. With more, any short word is near some name.
constexpr std::size_t letters_per_edit = 3;

/// "end" starts a word of "end time", but not of "append".
bool starts_a_word_of(const std::string &part, std::string whole) {
  std::ranges::replace(whole, '_', ' ');
  return part.size() >= letters_per_edit && (' ' + whole).find(' ' + part) != std::string::npos;
}

struct Likeness {
  std::size_t cost = 0;
  bool is_near = false;
};

Likeness likeness(std::string_view word, std::string_view name) {
  // The dashes that open every option make no two of them alike.
  const auto normal = [](std::string_view text) {
    return normal_name(text.substr(std::min(text.find_first_not_of('-'), text.size()), n_compared));
  };
  const std::string a = normal(word), b = normal(name);
  const std::size_t n_edits = edit_distance(a, b);
  // A part ranks just behind a single typo.
  if (n_edits > 1 && (starts_a_word_of(a, b) || starts_a_word_of(b, a)))
    return {3, true};
  return {2 * n_edits, letters_per_edit * n_edits <= std::max(a.size(), b.size())};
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
  const auto cost = [&](const std::string &name) { return likeness(word, name).cost; };
  return names.empty() ? "" : std::ranges::min(names, {}, cost);
}

std::optional<std::string> near_name(std::string_view word, const std::vector<std::string> &names) {
  std::vector<std::string> near = names;
  std::erase_if(near, [&](const std::string &name) { return !likeness(word, name).is_near; });
  return near.empty() ? std::nullopt : std::optional(nearest_name(word, near));
}

std::string suggestion(std::string_view word, const std::vector<std::string> &names) {
  const std::optional<std::string> near = near_name(word, names);
  return near ? " Did you mean \"" + *near + "\"?" : "";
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
