#include <leapwave/import/scanner.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <algorithm>
#include <charconv>

namespace leapwave {

std::optional<long> to_integer(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-"))
    word.remove_prefix(1);
  long value = 0;
  const char *end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

std::string in_quotes(std::string_view word) {
  return '"' + excerpt(word) + '"';
}

Scanner::Scanner(std::string_view text, std::string_view file, long first_line, char separator)
    : text(text), file(file), line_number(first_line), separator(separator) {}

std::string_view Scanner::advance(std::size_t n) {
  const std::string_view passed = text.substr(0, n);
  if (line_number > 0)
    line_number += std::ranges::count(passed, '\n');
  text.remove_prefix(passed.size());
  return passed;
}

bool Scanner::has_more() {
  advance(std::ranges::find_if(text, [&](char c) { return !is_blank(c); }) - text.begin());
  return !text.empty();
}

std::string_view Scanner::peek() {
  has_more();
  return text.substr(0, std::ranges::find_if(text, [&](char c) { return is_blank(c); }) -
                            text.begin());
}

std::string_view Scanner::word(std::string_view what) {
  const std::string_view found = peek();
  if (found.empty())
    refuse_word(found, what);
  text.remove_prefix(found.size());
  return found;
}

long Scanner::integer(std::string_view what) {
  const std::string_view found = word(what);
  const std::optional<long> value = to_integer(found);
  if (!value)
    refuse_word(found, what);
  return *value;
}

long Scanner::count(std::string_view what) {
  const long n = integer(what);
  if (n < 0 || n > static_cast<long>(text.size()))
    refuse(concat(what, " is ", n, ", which the rest of the file cannot hold. It is cut off or ",
                  "damaged: export the mesh again."));
  return n;
}

double Scanner::real(std::string_view what) {
  const std::string_view found = word(what);
  const std::optional<double> value = parse_number(found);
  if (!value)
    refuse_word(found, what);
  return *value;
}

Point Scanner::point() {
  return {real("a coordinate"), real("a coordinate"), real("a coordinate")};
}

long Scanner::define(Numbering &numbering, std::size_t place, std::string_view kind) {
  const long number = integer(kind == "node" ? "a node number" : "an element number");
  if (!numbering.emplace(number, place).second)
    refuse(concat(kind, " ", number, " is defined twice. Give each its own number."));
  return number;
}

int Scanner::look_up(const Numbering &numbering, long number, std::string_view kind) const {
  const auto entry = numbering.find(number);
  if (entry == numbering.end())
    refuse(concat(kind, " ", number, " is used but not defined. Export the whole mesh."));
  return entry->second;
}

std::vector<int> Scanner::nodes(const Numbering &numbering, long n_nodes) {
  std::vector<int> places;
  while (std::ssize(places) < n_nodes)
    places.push_back(look_up(numbering, integer("a node number"), "node"));
  return places;
}

std::string_view Scanner::rest_of_line() {
  const std::string_view line = advance(text.find('\n'));
  advance(1);
  return trimmed(line);
}

Scanner Scanner::next_line(std::string_view what) {
  if (!has_more())
    refuse_word("", what);
  return this_line();
}

Scanner Scanner::this_line() {
  Scanner line = *this;
  line.text = rest_of_line();
  line.is_one_line = true;
  return line;
}

Scanner Scanner::on(std::string_view part) const {
  Scanner result = *this;
  result.text = part;
  return result;
}

std::string_view Scanner::bytes(std::size_t n, std::string_view what) {
  if (n > text.size())
    refuse_word("", what);
  return advance(n);
}

void Scanner::expect_end() {
  if (has_more())
    refuse_word(peek(), is_one_line ? "the end of the line" : "the end of the section");
}

void Scanner::refuse_word(std::string_view found, std::string_view what) const {
  if (found.empty())
    refuse(concat("the ", is_one_line ? "line" : "section", " ends where ", what,
                  " should follow. ", "The file is cut off or damaged: export the mesh again."));
  refuse(concat("found ", in_quotes(found), " where ", what, " should be. ",
                found.find(',') != found.npos ? "Write decimal points, and blanks between numbers."
                                              : "Correct it, or export the mesh again."));
}

void Scanner::refuse(const std::string &problem) const {
  throw InputError(concat(file, line_number > 0 ? concat(":", line_number) : "", ": ", problem));
}

} // namespace leapwave
