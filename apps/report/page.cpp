#include "report/page.hpp"

#include "output/escape.hpp"

#include <fmt/format.h>

namespace actimax::app {
namespace {

constexpr std::string_view style_sheet = R"(
body { margin: 0; background: #f3f5f8; color: #1c2430; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 808px; margin: 0 auto; padding: 36px 16px; overflow-wrap: anywhere; }
h1 { margin: 0 0 6px; font-size: 28px; line-height: 1.2; }
header p, figcaption, footer, .tiles span { margin: 0; color: #566070; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(170px, 1fr)); gap: 12px;
         margin: 22px 0; }
.tiles div, figure { background: #fff; border: 1px solid #dfe4eb; border-radius: 10px; }
.tiles div { padding: 14px 16px; font-size: 13px; }
.tiles b { display: block; color: #0072b2; font-size: 26px; line-height: 1.3; }
figure { margin: 0 0 22px; padding: 16px 23px 22px; break-inside: avoid; }
svg { display: block; width: 100%; height: auto; }
figcaption { margin: 6px 12px 14px; font-size: 14px; }
.rows { max-height: 323px; margin: 0 12px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px;
        font-variant-numeric: tabular-nums; }
th, td { padding: 4px 8px; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #e9edf3; }
tr:nth-child(odd) td { background: #f7f9fb; }
.words { text-align: left; }
td.words:first-child { white-space: normal; }
footer { font-size: 13px; text-align: center; }
@media print { body { background: #fff; } .rows { max-height: none; } }
)";

} // namespace

std::string Page::markup() const {
    std::string page = fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<main>
<header>
<h1>{0}</h1>
)",
                                   html(title), style_sheet);
    for (const std::string& line : lines) {
        page += line.empty() ? "" : fmt::format("<p>{}</p>\n", html(line));
    }
    page += "</header>\n<div class=\"tiles\">\n";
    for (const Tile& tile : tiles) {
        page += fmt::format("<div><b>{}</b><span>{}</span></div>\n", html(tile.number),
                            html(tile.meaning));
    }
    page += "</div>\n";
    for (const Figure& figure : figures) {
        page += fmt::format("<figure>\n{}<figcaption>{}</figcaption>\n"
                            "<div class=\"rows\">\n{}</div>\n</figure>\n",
                            figure.svg, html(figure.caption), figure.table.markup());
    }
    return page + "<footer>actimax " ACTIMAX_VERSION "</footer>\n</main>\n</body>\n</html>\n";
}

} // namespace actimax::app
