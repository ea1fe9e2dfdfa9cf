#pragma once

#include "output/table.hpp"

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

    /// A chart, what it shows, and its numbers.
    struct Figure {
        std::string svg;
        std::string caption;
        Table table;
    };

    std::string title;
    std::vector<std::string> lines; ///< Under the title; empty ones are left out.
    std::vector<Tile> tiles;
    std::vector<Figure> figures;

    [[nodiscard]] std::string markup() const;
};

} // namespace actimax::app
