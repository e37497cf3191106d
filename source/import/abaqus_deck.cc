#include <leapwave/import/abaqus_deck.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace leapwave {
namespace {

AbaqusBlock read_keyword_line(const Scanner &header, Scanner &in) {
  std::string text(header.rest().substr(1));
  const auto continues = [&] {
    Scanner ahead = in;
    return text.ends_with(',') && !ahead.peek().starts_with('*') &&
           ahead.rest_of_line().find('=') != text.npos;
  };
  while (continues())
    text += in.next_line("more options").rest();

  const std::vector<std::string> fields = comma_separated(text);
  AbaqusBlock block{fields.empty() ? "" : abaqus_word(fields[0]), {}, header, {}};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::string_view field = fields[i];
    const std::size_t equals = field.find('=');
    block.options[abaqus_word(field.substr(0, equals))] =
        equals == field.npos ? "" : trimmed(field.substr(equals + 1));
  }
  return block;
}

void check_supported(const AbaqusBlock &block) {
  static const std::set<std::string> generating{"ngen",  "nfill",  "ncopy", "nmap",
                                                "elgen", "elcopy", "import"},
      mesh_data{"node", "element", "nset", "elset", "surface"};
  const std::string line = in_quotes(block.header.rest());
  if (block.keyword == "include" || (mesh_data.contains(block.keyword) && block.has("input")))
    block.header.refuse(line + " refers to another file, and a mesh must be one file. Put that "
                               "file's lines in its place.");
  const bool is_cartesian = !block.has("system") || same_name(block.option("system"), "R");
  if (generating.contains(block.keyword) || (block.keyword == "system" && !block.lines.empty()) ||
      (block.keyword == "node" && !is_cartesian))
    block.header.refuse(line + " is not supported. Export a mesh that lists each element, and each "
                               "node in global Cartesian coordinates.");
}

/// A line has two points on an axis, and degrees to turn.
void turn(const Scanner &line, std::span<Point> nodes) {
  const AbaqusColumns columns(line);
  const Point origin = columns.point(0), along = moved(columns.point(3), -1, origin);
  const double angle = columns.real(6, "an angle") * std::numbers::pi / 180;
  if (angle == 0)
    return;
  if (length(along) == 0)
    line.refuse("the two points on the axis are the same. Give two different ones.");
  const Point axis = moved({}, 1 / length(along), along);
  for (Point &node : nodes) {
    const Point sideways = cross(axis, moved(node, -1, origin));
    node =
        moved(moved(node, std::sin(angle), sideways), 1 - std::cos(angle), cross(axis, sideways));
  }
}

} // namespace

AbaqusColumns::AbaqusColumns(const Scanner &line) : line(line) {
  for (Scanner in = line;;) {
    const std::string_view before = in.rest();
    if (!in.has_more())
      return;
    // One comma ends the last word. Each further one ends a blank field.
    const std::string_view gap = before.substr(0, before.size() - in.rest().size());
    for (long n = std::ranges::count(gap, ',') - (words.empty() ? 0 : 1); n > 0; --n)
      words.emplace_back();
    words.push_back(in.word(""));
  }
}

Scanner AbaqusColumns::field(std::size_t column, std::string_view what) const {
  if (is_blank(column))
    line.refuse(concat("field ", column + 1, " is blank where ", what, " should be. Fill it in."));
  return line.on(words[column]);
}

long AbaqusColumns::integer(std::size_t column, std::string_view what) const {
  return field(column, what).integer(what);
}

double AbaqusColumns::real(std::size_t column, std::string_view what) const {
  return is_blank(column) ? 0 : field(column, what).real(what);
}

Point AbaqusColumns::point(std::size_t first_column) const {
  Point result{};
  for (std::size_t d = 0; d < result.size(); ++d)
    result[d] = real(first_column + d, "a coordinate");
  return result;
}

std::string abaqus_word(std::string_view text) {
  std::string word = normal_name(text);
  std::erase(word, ' ');
  return word;
}

std::string AbaqusBlock::option(const std::string &name) const {
  return has(name) ? options.at(name) : "";
}

std::string AbaqusBlock::required(const std::string &name) const {
  if (option(name).empty())
    header.refuse(concat(in_quotes(header.rest()), " needs the option ", name, "=. Add it."));
  return option(name);
}

std::vector<AbaqusBlock> split_abaqus_deck(std::string_view text, const std::string &file) {
  std::vector<AbaqusBlock> blocks;
  for (Scanner in(text, file, 1, ','); !in.rest().empty();) {
    const Scanner line = in.this_line();
    Scanner words = line;
    if (!words.has_more() || words.rest().starts_with("**"))
      continue;
    if (words.rest().starts_with('*'))
      blocks.push_back(read_keyword_line(words, in));
    else if (!blocks.empty())
      blocks.back().lines.push_back(line);
  }
  std::ranges::for_each(blocks, check_supported);
  return blocks;
}

std::vector<std::string> comma_separated(std::string_view line) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : line)
    if (c == '"')
      is_quoted = !is_quoted;
    else if (c == ',' && !is_quoted)
      fields.emplace_back();
    else
      fields.back() += c;
  for (std::string &field : fields)
    field = std::string(trimmed(field));
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

/// A shift precedes the turn, unless it was all blank and has been dropped.
void place_instance(const AbaqusBlock &instance, std::span<Point> nodes) {
  auto line = instance.lines.begin();
  if (line != instance.lines.end() && AbaqusColumns(*line).size() <= 3) {
    const Point shift = AbaqusColumns(*line++).point(0);
    for (Point &node : nodes)
      node = moved(node, 1, shift);
  } else if (line != instance.lines.end() && AbaqusColumns(*line).size() != 7) {
    line->refuse("a shift has up to 3 numbers, and a turn has 7. Correct it.");
  }
  if (line != instance.lines.end())
    turn(*line, nodes);
}

} // namespace leapwave
