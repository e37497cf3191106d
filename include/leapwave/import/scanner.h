#pragma once

#include <leapwave/import/element_list.h>
#include <leapwave/input/words.h>

#include <optional>

namespace leapwave {

std::optional<long> to_integer(std::string_view word);

/// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view word);

/// Reads the words, numbers and lines of a mesh file, and knows the line for messages. Each `what`
/// says what is expected, as in "a node number". The text must outlive the scanner.
class Scanner {
public:
  /// A `first_line` of 0 leaves lines out of messages. `separator` parts words as blanks do.
  Scanner(std::string_view text, std::string_view file, long first_line = 1, char separator = ' ');

  /// Moves to the next word, if there is one.
  bool has_more();
  /// Empty at the end.
  std::string_view peek();
  std::string_view word(std::string_view what);

  long integer(std::string_view what);
  /// A number of things that follow, so that it cannot be larger than the rest of the text.
  long count(std::string_view what);
  /// Finite. Fortran's 1.0d3 is understood.
  double real(std::string_view what);
  Point point();

  /// Reads the number of a node or an element, which `kind` says, notes its place and returns it.
  long define(Numbering &numbering, std::size_t place, std::string_view kind);
  /// The place of what has been defined.
  int look_up(const Numbering &numbering, long number, std::string_view kind) const;
  std::vector<int> nodes(const Numbering &numbering, long n_nodes);

  /// Up to the end of this line, which is passed.
  std::string_view rest_of_line();
  /// For the rest of this line, with any separators at its start.
  Scanner this_line();
  /// For the next line that has a word.
  Scanner next_line(std::string_view what);
  std::string_view bytes(std::size_t n, std::string_view what);

  /// For a `part` of this line.
  Scanner on(std::string_view part) const;

  std::string_view rest() const { return text; }
  long line() const { return line_number; }
  void expect_end();
  [[noreturn]] void refuse(const std::string &problem) const;

private:
  bool is_blank(char c) const { return c == ' ' || c == separator || (c >= '\t' && c <= '\r'); }
  std::string_view advance(std::size_t n);
  [[noreturn]] void refuse_word(std::string_view found, std::string_view what) const;

  std::string_view text, file;
  long line_number;
  char separator;
  bool is_one_line = false;
};

} // namespace leapwave
