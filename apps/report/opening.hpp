#pragma once

// The plain words with which a report on one plan opens.

#include "output/reach.hpp"

namespace actimax::app {

/// What is known of a plan, be it from a solve or from an evaluation.
struct Prospect {
    const Plan& plan;
    double spent = 0;
    Interval value;
    double total = 0; ///< These three are as in `Solution`.
    double already = 0;
    std::optional<TargetResult> target{};
};

/// What is spent, on how many, whom it reaches, and whether that meets the target.
std::string opening_sentence(const Arguments& arguments, const Graph& graph,
                             const Prospect& prospect, const Reach& reach);

/// What the value counts, such as "activity" or "people".
std::string plain_unit(const Arguments& arguments);

/// "21%", "3.4%", "0.012%". Only everything is 100%.
std::string plain_share(double share);

/// "874", "3.5", "0.021": no more digits than a forecast deserves.
std::string plain_number(double value);

} // namespace actimax::app
