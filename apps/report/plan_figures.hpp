#pragma once

// The figures that the reports on a plan have in common.

#include "report/network.hpp"
#include "report/opening.hpp"
#include "report/page.hpp"

namespace actimax::app {

/// The page up to the funded people: the sentence, what went wrong, the outcomes and the groups.
Page opening_page(const Arguments& arguments, const Graph& graph, const Prospect& prospect,
                  const Reach& reach, StoppedBy stopped_by);

/// `names` and `contributions` have one for each action of the plan, or none.
Page::Figure funding_figure(const Arguments& arguments, const Plan& plan,
                            std::span<const std::string> names,
                            std::span<const double> contributions);

void add_notices(Page& page, std::span<const std::string> notices);

/// Or a line that says why there is none.
void add_network(Page& page, const std::optional<Network>& network, const Arguments& arguments,
                 const Graph& graph);

} // namespace actimax::app
