#pragma once

#include <leapwave/base/words.h>
#include <leapwave/import/element_list.h>

namespace leapwave {

std::optional<long> to_integer(std::string_view word);

std::string in_quotes(std::string_view word);

/// Reads the words, numbers and lines of a mesh file, and knows the line for messages. Each `what`
/// says what is expected, as in "a node number". The text must outlive the scanner.
class Scanner {
public:
  /// A `first_line` of 0 leaves lines out of messages. `separator` parts words as blanks do.
  Scanner(std::string_view text, std::string_view file, long first_line = 1, char separator = ' ');

  /// Moves to the next word, if there is one.
  bool has_more();
  std::string_view peek();
  std::string_view word(std::string_view what);

  long integer(std::string_view what);
  /// Refuses a count that the rest of the text cannot hold.
  long count(std::string_view what);
  /// The number must be finite, and may be Fortran's 1.0d3.
  double real(std::string_view what);
  Point point();

  /// Reads the number of a node or an element, which `kind` says, notes its place and returns it.
  long define(Numbering &numbering, std::size_t place, std::string_view kind);
  int look_up(const Numbering &numbering, long number, std::string_view kind) const;
  std::vector<int> nodes(const Numbering &numbering, long n_nodes);

  /// Both consume the line and its end.
  std::string_view rest_of_line();
  /// This one keeps any separators at the start.
  Scanner this_line();
  Scanner next_line(std::string_view what);
  std::string_view bytes(std::size_t n, std::string_view what);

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
