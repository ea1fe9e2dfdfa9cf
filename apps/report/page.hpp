#pragma once

#include "output/report.hpp"
#include "output/table.hpp"
#include "report/chart.hpp"

#include <string>
#include <vector>

namespace actimax::app {

/// One self-contained HTML page. All text given to it is plain, and is escaped here.
struct Page {
    /// A headline number.
    struct Tile {
        std::string number;
        std::string meaning;
    };

    /// A heading with its chart, if it has one; what that shows; and its numbers, if it has any.
    struct Figure {
        Drawing drawing;
        std::string caption;
        Table table{};
    };

    std::string title;
    std::string origin; ///< The seed and the settings of accuracy. The version is added here.
    std::vector<std::string> lines; ///< Under the title; empty ones are left out.
    std::vector<Tile> tiles{};
    std::vector<Figure> figures{};
    std::string opening{};              ///< A sentence that the page shows in place of its title.
    std::vector<std::string> closing{}; ///< Lines in small print after the figures.

    [[nodiscard]] Report report() const;
};

} // namespace actimax::app
