#include <leapwave/output/survey_layout.h>

#include <leapwave/base/format.h>
#include <leapwave/output/text.h>

namespace leapwave::output {

std::string layout_json(const SurveyLayout &layout) {
  const auto list = [](const auto &items, const auto &text_of) {
    std::string text;
    for (const auto &item : items)
      text += (text.empty() ? "" : ", ") + text_of(item);
    return '[' + text + ']';
  };
  const auto point = [&](const Point &place) {
    return list(std::span(place).first(layout.dimension), exact);
  };
  return concat("{\n  \"format\": 1,\n  \"lower\": ", point(layout.box.lower),
                ",\n  \"upper\": ", point(layout.box.upper), ",\n  \"layer_widths\": ",
                list(std::span(layout.layer_widths).first(2UL * layout.dimension), exact),
                ",\n  \"sources\": ", list(layout.sources, point),
                ",\n  \"receivers\": ", list(layout.receivers, point), "\n}\n");
}

} // namespace leapwave::output
