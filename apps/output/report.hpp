#pragma once

#include <string>
#include <vector>

namespace actimax::app {

/// What --report and --charts write.
struct Report {
    struct Chart {
        std::string name; ///< Of its file, without the ending.
        std::string svg;
    };

    std::string page;
    std::vector<Chart> charts;
};

} // namespace actimax::app
