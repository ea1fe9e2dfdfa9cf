#include "report/page.hpp"

#include "output/escape.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

constexpr std::string_view style_sheet = R"(
body { margin: 0; background: #f3f5f8; color: #1c2430; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 808px; margin: 0 auto; padding: 36px 16px; overflow-wrap: anywhere; }
header { margin: 0 0 22px; }
h1 { margin: 0 0 8px; font-size: 26px; font-weight: 600; line-height: 1.3; }
h2 { margin: 0; font-size: 18px; font-weight: 600; }
p { margin: 0; }
header p, figcaption, footer, .tiles span { color: #566070; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px;
         margin: 0 0 22px; }
.tiles div, figure { background: #fff; border: 1px solid #dfe4eb; border-radius: 10px; }
.tiles div { padding: 14px 16px; font-size: 13px; }
.tiles b { display: block; color: #0072b2; font-size: 26px; line-height: 1.3; }
figure { margin: 0 0 22px; padding: 18px 23px 22px; break-inside: avoid; }
svg { display: block; width: 100%; height: auto; margin-top: 8px; }
.narrow { display: none; }
figcaption { margin-top: 6px; font-size: 14px; }
.rows { max-height: 343px; margin-top: 14px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px;
        font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #e9edf3; white-space: normal; overflow-wrap: normal; }
tr:nth-child(odd) td { background: #f7f9fb; }
.words { text-align: left; }
.words bdi { display: block; width: max-content; max-width: 14em; white-space: normal; }
footer { font-size: 13px; text-align: center; }
@media screen and (max-width: 640px) {
  main { padding: 20px 8px; }
  header { padding: 0 8px; }
  h1 { font-size: 21px; }
  figure { padding: 14px 10px; }
  .wide { display: none; }
  .narrow { display: block; max-width: 440px; margin: 0 auto; }
  .scrolled { overflow-x: auto; }
  .scrolled svg { min-width: 700px; }
  th, td { padding: 4px; font-size: 12px; }
  .words bdi { max-width: 8em; }
}
@media print { body { background: #fff; } .rows { max-height: none; } }
)";

/// Nothing for an empty text.
std::string element(std::string_view tag, const std::string& text) {
    return text.empty() ? "" : fmt::format("<{0}>{1}</{0}>\n", tag, html(text));
}

std::string box(std::string_view kind, const std::string& markup) {
    return markup.empty() ? "" : fmt::format("<div class=\"{}\">\n{}</div>\n", kind, markup);
}

std::string paragraphs(const std::vector<std::string>& lines) {
    std::string markup;
    for (const std::string& line : lines) {
        markup += element("p", line);
    }
    return markup;
}

std::string markup_of(const Page::Figure& figure) {
    const Drawing& drawing = figure.drawing;
    return "<figure>\n" + element("h2", drawing.title) + element("p", drawing.subtitle) +
           box(drawing.narrow.empty() ? "scrolled" : "wide", drawing.wide) +
           box("narrow", drawing.narrow) + element("figcaption", figure.caption) +
           box("rows", figure.table.rows.empty() ? "" : figure.table.markup()) + "</figure>\n";
}

} // namespace

Report Page::report() const {
    std::string page =
        fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{}</title>
<style>{}</style>
</head>
<body>
<main>
<header>
{}{}</header>
)",
                    html(title), style_sheet, element("h1", opening.empty() ? title : opening),
                    paragraphs(lines));
    std::string numbers;
    for (const Tile& tile : tiles) {
        numbers += fmt::format("<div><b>{}</b><span>{}</span></div>\n", html(tile.number),
                               html(tile.meaning));
    }
    page += box("tiles", numbers);
    for (const Figure& figure : figures) {
        page += markup_of(figure);
    }
    const std::string made = html("actimax " ACTIMAX_VERSION ", " + origin);
    Report report{page + "<footer>\n" + paragraphs(closing) + "<p>" + made +
                  "</p>\n</footer>\n</main>\n</body>\n</html>\n"};
    for (const Figure& figure : figures) {
        if (figure.drawing.file.empty()) {
            continue;
        }
        // A chart that travels alone still says what it shows, and how it was made.
        std::string svg = figure.drawing.file;
        svg.insert(svg.find("<rect"),
                   fmt::format("<desc>{} ({})</desc>\n", html(figure.caption), made));
        report.charts.push_back({figure.drawing.name, std::move(svg)});
    }
    return report;
}

} // namespace actimax::app
